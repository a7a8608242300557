import type { Page } from "@playwright/test";
import { exec } from "node:child_process";
import { promisify } from "node:util";
import {
  banner,
  button,
  choose,
  clipboard,
  expect,
  expectAccessible,
  expectAccessibleOnBothScreens,
  exportCsv,
  heading,
  open,
  rewrite,
  row,
  someone,
  tableRows,
  test,
} from "./fixtures";

const daysAgo = (count: number) => new Date(Date.now() - count * 86_400_000).toISOString().slice(0, 10);
const bars = (page: Page) => page.locator(".recharts-bar-rectangle path");
const types = (page: Page) => tableRows(page, "Usage by event type").getByRole("cell");

test("the tables, the chart and the export follow the filters, which live in the URL", async ({ server, visit }) => {
  const [owner, member] = [someone("owner"), someone("member")];
  const id = await server.createWorkspace(owner, "Metered");
  await server.addMember(owner, id, member);
  const [first, last] = [daysAgo(5), daysAgo(4)];
  // Midnight in Kathmandu falls between these two.
  await server.recordUsage(owner, id, [
    { eventType: "run", quantity: 10, timestamp: `${first}T18:14:00Z` },
    { eventType: "run", quantity: 20, timestamp: `${first}T18:15:00Z` },
  ]);
  await server.recordUsage(member, id, [
    { eventType: "run", quantity: 70, timestamp: `${last}T06:00:00Z` },
    { eventType: "=50%25+1", quantity: 5, timestamp: `${last}T06:00:00Z` },
  ]);

  const page = await visit(owner, `/workspaces/${id}/usage`);
  await expect(page.getByLabel("Period")).toHaveValue("billing");
  await page.getByLabel("Period").selectOption("Custom");
  await page.getByLabel("First day").fill(first);
  await page.getByLabel("Last day").fill(last);
  const members = tableRows(page, "Usage by member");
  await expect(types(page)).toHaveText(["run", "100", "3", "=50%25+1", "5", "1"]);
  await expect(members).toHaveText([new RegExp(`${member}70170.0%`), new RegExp(`${owner}30230.0%`)]);
  await expect(bars(page)).toHaveCount(3);
  await choose(page, "Events");
  await expect(members).toContainText([owner, member]);
  await page.getByLabel("Time zone").selectOption("UTC");
  await expect(bars(page)).toHaveCount(2);

  expect(await exportCsv(page)).toEqual([
    '"event_type","meter","user_id","name","email","events","quantity"',
    expect.stringMatching(`^"'=50%25\\+1","'=50%25\\+1",.*,"${member}",1,5$`),
    expect.stringMatching(`^"run","run",.*,"${member}",1,70$`),
    expect.stringMatching(`^"run","run",.*,"${owner}",2,30$`),
  ]);

  await button(page, "=50%25+1").click();
  await members.getByRole("button", { name: member }).click();
  await page.reload();
  await expect(heading(page, "=50%25+1")).toBeVisible();
  await expect(page.getByText("by the clock of UTC")).toBeVisible();
  await expect(button(page, /^Member: Member /)).toBeVisible();
  await expect(tableRows(page, "Usage by event type")).toHaveCount(2);
  await expect(tableRows(page, "Usage by event type").filter({ hasText: "run" })).toHaveText("run701");
  await page.goBack();
  await expect(button(page, "Member: Everyone")).toBeVisible();

  await page.getByLabel("Last day").fill(daysAgo(9));
  await expect(page.getByText("The first day is after the last.")).toBeVisible();
  await page.goto(`/workspaces/${id}/usage?period=custom&from=1000-01-01&to=9999-12-31&zone=Nowhere&by=x&measure=x`);
  await expect(page.getByText("Quantity by month")).toBeVisible();
  await expect(bars(page).first()).toBeVisible();
});

for (const [reported, clock, days] of [
  ["Etc/Unknown", "UTC", 1],
  ["+05:00", "UTC+05:00", 2],
] as const) {
  test(`a browser that reports the zone ${reported} gets the clock of ${clock}`, async ({ server, visit }) => {
    const owner = someone("owner");
    const id = await server.createWorkspace(owner, "Zoneless");
    const events = ["18:59", "19:00"].map((time) => ({ eventType: "run", timestamp: `${daysAgo(3)}T${time}:00Z` }));
    await server.recordUsage(owner, id, events);
    const page = await visit(owner);
    await page.addInitScript((timeZone) => {
      const { prototype } = Intl.DateTimeFormat;
      const own = new Intl.DateTimeFormat().resolvedOptions().timeZone;
      // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with its `this` below.
      const original = prototype.resolvedOptions;
      prototype.resolvedOptions = function (this: Intl.DateTimeFormat) {
        const options = original.call(this);
        return options.timeZone === own ? { ...options, timeZone } : options;
      };
    }, reported);
    await page.goto(`/workspaces/${id}/usage?period=7d`);
    await expect(page.getByText("by the clock of")).toContainText(new RegExp(`${clock.replace("+", "\\+")}$`));
    await expect(bars(page)).toHaveCount(days);
    await expect(page.getByText("does not name its time zone")).toHaveCount(Number(clock === "UTC"));

    await page.getByLabel("Time zone").selectOption("Asia/Tokyo");
    await expect(page.getByText("by the clock of Asia/Tokyo")).toBeVisible();
    await expect(bars(page)).toHaveCount(1);
    await expect(page.getByText("does not name its time zone")).toBeHidden();
  });
}

test("an empty page's example records a first event, under the token that sent it", async ({ server, visit }) => {
  const owner = someone("owner");
  const id = await server.createWorkspace(owner, "Empty");
  const page = await visit(owner);
  await expect(heading(page, "No usage in this period")).toBeVisible();
  await expectAccessible(page);
  await button(page, "Copy Example request").click();
  const env = { PATH: process.env.PATH, TOKEN: await server.createToken(owner, id, "First") };
  await promisify(exec)(await clipboard(page), { env });
  await button(page, "Check again").click();
  await expect(types(page)).toHaveText(["example", "1", "1"]);
  await choose(page, "By token");
  await expect(tableRows(page, "Usage by token")).toContainText(["First"]);

  const member = someone("member");
  await server.addMember(owner, id, member);
  const other = await visit(member, `/workspaces/${id}/usage?by=token`);
  await expect(tableRows(other, "Usage by token")).toContainText([/^1Token ….{8}Owner /]);
});

test("a deleted token's usage names its holder, on the page and in the export", async ({ server, visit }) => {
  const [owner, member] = [someone("owner"), someone("member")];
  const workspaceId = await server.createWorkspace(owner, "Tidied");
  await server.addMember(owner, workspaceId, member);
  type Created = { accessToken: { id: string; membership: { user: { id: string; name: string } } } };
  const { accessToken } = await server.mutate<Created>(
    member,
    "createAccessToken",
    "CreateAccessTokenInput",
    { workspaceId, name: "Old" },
    "accessToken { id membership { user { id name } } }",
  );
  const [accessTokenId, holder] = [accessToken.id, accessToken.membership.user];
  await server.recordUsage(null, workspaceId, [{ eventType: "run", quantity: 50, userId: holder.id, accessTokenId }]);
  for (const user of [owner, member]) await server.recordUsage(user, workspaceId, [{ eventType: "run", quantity: 4 }]);
  await server.mutate(member, "leaveWorkspace", "WorkspaceInput", { workspaceId });

  const page = await visit(owner, `/workspaces/${workspaceId}/usage?by=token`);
  await expect(tableRows(page, "Usage by token")).toContainText([`${holder.name} · Deleted`, "No token"]);
  await expectAccessibleOnBothScreens(page, "deleted-token");
  expect((await exportCsv(page)).slice(1)).toEqual([
    `"run","run","${accessTokenId}",,"${holder.id}","${holder.name}","${member}",1,50`,
    `"run","run",,,,,,2,8`,
  ]);

  await rewrite(page, "UsageTokenHolders", () => JSON.stringify({ errors: [{ message: "The database is away." }] }));
  await page.reload();
  await expect(tableRows(page, "Usage by token")).toContainText([/^1Token ….{8}Deleted50/, "No token"]);
});

test("the previous billing period has its own totals, active members and average", async ({ server, visit }) => {
  const [owner, member] = [someone("owner"), someone("member")];
  const id = await server.createWorkspace(owner, "Looking back");
  await server.addMember(owner, id, member);
  const now = new Date();
  const lastInstant = new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth()) - 1);
  const [timestamp, days] = [lastInstant.toISOString(), lastInstant.getUTCDate()];
  await server.recordUsage(owner, id, [
    { eventType: "run", quantity: 40 * days, timestamp },
    { eventType: "run", quantity: 7 },
  ]);
  await server.recordUsage(member, id, [{ eventType: "test", timestamp }]);

  const page = await visit(owner, `/workspaces/${id}/usage?type=run`);
  await expect(types(page)).toHaveText(["run", "7", "1"]);
  await page.getByLabel("Period").selectOption("Previous billing period");
  await page.reload();
  await expect(row(page, "run").getByRole("cell")).toHaveText(["run", (40 * days).toLocaleString("en-US"), "1"]);
  const figures = page.locator(".key-figures > div");
  await expect(figures).toHaveText([`Average a day40 over ${days} days`, "Active members1 of 2 with any usage"]);
  await expectAccessibleOnBothScreens(page, "previous-period");
  await choose(page, "Events");
  await expect(figures.first()).toContainText("<0.1");

  await rewrite(page, "UsageKeyFigures", () => JSON.stringify({ errors: [{ message: "The database is away." }] }));
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("The database is away.");
  await expect(tableRows(page, "Usage by member")).toHaveCount(1);
});

test("a quota warns on every page from 80%, and leads an owner to the plans", async ({ server, visit }) => {
  const [owner, member] = [someone("owner"), someone("member")];
  const id = await server.createWorkspace(owner, "Limited");
  await server.addMember(owner, id, member);
  const use = (quantity: number) => server.recordUsage(owner, id, [{ eventType: "execution", quantity }]);
  await use(799);
  const page = await visit(owner);
  await expect(page.getByRole("listitem").filter({ has: page.getByRole("meter", { name: "Executions" }) })).toHaveText(
    /799 of 1,000.*201 left.*Renews \w{3} 1, \d{4}/,
  );
  await expect(banner(page)).toBeHidden();

  await use(1);
  await page.reload();
  for (const title of ["Members", "Tokens", "Audit log", "Usage"]) {
    await open(page, title);
    await expect(banner(page)).toContainText("The quota for Executions is 80% used.");
  }
  await page.setViewportSize({ width: 360, height: 480 });
  await banner(page).getByRole("link", { name: "See plans" }).click();
  await expect(page.getByText("Executions: 1,000 a month")).toBeInViewport();

  await use(300);
  const other = await visit(member);
  await expect(banner(other)).toContainText(/is used up.*An owner can change the plan/);
  await expect(other.getByText("100 over")).toBeVisible();
});

test("other pages neither wait for the quotas nor fail with them", async ({ visit }) => {
  const page = await visit("owner@demo.example");
  await open(page, "Members");
  await rewrite(page, "Quotas", () => JSON.stringify({ errors: [{ message: "The quotas are away." }] }));
  await page.reload();
  await expect(tableRows(page, "Members").first()).toBeVisible();
  await open(page, "Settings");
  await expect(page.getByText("The quotas are away.")).toBeHidden();

  await page.route("**/graphql", (route) =>
    route.request().postData()?.includes("query Quotas") ? undefined : route.fallback(),
  );
  await page.reload();
  await expect(heading(page, "Plan and billing")).toBeVisible();
});

test("an export that fails part of the way saves no file", async ({ visit }) => {
  const page = await visit("owner@demo.example");
  const saved: string[] = [];
  page.on("download", (download) => saved.push(download.suggestedFilename()));
  await rewrite(page, "UsageTokenNames", () => JSON.stringify({ errors: [{ message: "The database is away." }] }));
  await page.getByLabel("Period").selectOption("Last 30 days");
  await choose(page, "By token");
  await button(page, "Export CSV").click();
  await expect(page.getByText("Nothing was exported. The database is away.")).toBeVisible();
  expect(saved).toEqual([]);
});

test("the chart's and the playground's scripts load only on demand", async ({ server, newBrowser }) => {
  const page = await newBrowser();
  const scripts: string[] = [];
  page.on("request", (request) => scripts.push(request.url()));
  await page.goto(`/workspaces/${await server.createWorkspace("member@demo.example", "Light")}/members`);
  await button(page, /Demo Member/).click();
  await expect(page.getByRole("table", { name: "Members" })).toBeVisible();
  expect(scripts.join()).toContain("/assets/index-");
  expect(scripts.join()).not.toMatch(/UsageChart|playground|codemirror/);
});
