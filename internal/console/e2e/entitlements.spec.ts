import { randomUUID } from "node:crypto";
import {
  banner,
  button,
  card,
  expect,
  expectAccessibleOnBothScreens,
  open,
  quota,
  row,
  someone,
  tableRows,
  test,
} from "./fixtures";
import type { Server } from "./server";

async function grant(server: Server, workspaceId: string, terms: object): Promise<string> {
  const input = { workspaceId, eventType: "execution", idempotencyKey: randomUUID(), ...terms };
  type Payload = { credit: { id: string } };
  return (await server.mutate<Payload>(null, "grantCredit", "GrantCreditInput", input, "credit { id }")).credit.id;
}

test("credits and reservations show in the quotas, the banner, their list and the audit log", async ({
  server,
  visit,
}) => {
  const owner = someone("owner");
  const workspaceId = await server.createWorkspace(owner, "Topped up");
  const use = (quantity: number) => server.recordUsage(owner, workspaceId, [{ eventType: "execution", quantity }]);
  const reserve = (quantity: number) =>
    server.mutate(null, "reserveUsage", "ReserveUsageInput", {
      workspaceId,
      event: { eventType: "execution", quantity, idempotencyKey: randomUUID() },
    });
  await grant(server, workspaceId, { eventType: "build_minute", quantity: 1, note: "The oldest" });
  await grant(server, workspaceId, { eventType: "build_minute", quantity: 250_000 });
  const expired = await grant(server, workspaceId, { quantity: 70, note: "Trial" });
  await server.sql(`UPDATE credits SET expires_at = now() - interval '1 second' WHERE id = '${expired}'`);
  const creditId = await grant(server, workspaceId, { quantity: 40, note: "A mistake" });
  await server.mutate(null, "revokeCredit", "RevokeCreditInput", { workspaceId, creditId });
  await grant(server, workspaceId, { quantity: 100, note: "Welcome", expiresAt: "2099-01-15T00:00:00Z" });
  await grant(server, workspaceId, { quantity: 900, note: "Order <b>1042</b>" });
  await use(1200);
  await reserve(300);

  const page = await visit(owner);
  await expect(quota(page, "Executions")).toHaveText(
    /1,200 of 2,000.*500 left.*Allowance1,000 of 1,000Credits200 of 1,000Reserved for work in progress300$/,
  );
  await expect(banner(page)).toBeHidden();
  await expect(tableRows(page, "Credits")).toHaveText([
    /Order <b>1042<\/b>Active800 of 900.*None$/,
    /WelcomeSpent0 of 100.*Jan 15, 2099$/,
    /A mistakeRevoked0 of 40/,
    /TrialExpired0 of 70/,
    /Build minutesActive250K of 250K/,
  ]);
  await expectAccessibleOnBothScreens(page, "usage");
  await card(page, "Credits").getByRole("button", { name: "Next page" }).click();
  await expect(tableRows(page, "Credits")).toHaveText([/The oldest/]);

  await use(400);
  await page.reload();
  await expect(banner(page)).toContainText("The quota for Executions has 400 left, credits included.");
  await reserve(100);
  await page.reload();
  await expect(banner(page)).toContainText("is fully reserved for work in progress.");
  await expect(quota(page, "Executions")).toContainText("The rest is reserved");
  await use(450);
  await page.reload();
  await expect(quota(page, "Executions")).toHaveText(
    /2,050 of 2,000.*50 over the quota.*Allowance1,000 of 1,000Credits1,000 of 1,000Over the quota50Reserved/,
  );

  await open(page, "Audit log");
  await expect(row(page, "Credit granted").first()).toContainText("Executions: 900 · Order <b>1042</b>");
  await page.getByLabel("Action").selectOption("Credit revoked");
  await expect(tableRows(page, "Audit log")).toHaveText([/Executions: 40 taken back · A mistake/]);
});

test("a credit for an event type that the plan does not limit is marked, until it does", async ({ server, visit }) => {
  const owner = someone("owner");
  const workspaceId = await server.createWorkspace(owner, "Mistyped");
  await grant(server, workspaceId, { quantity: 10 });
  await grant(server, workspaceId, { eventType: "executions", quantity: 500 });
  const page = await visit(owner);
  await expect(tableRows(page, "Credits")).toHaveText([/^executionsUnused by the plan/, /^ExecutionsActive/]);
  await expectAccessibleOnBothScreens(page, "unused-credit");

  const limits = [{ eventType: "executions", limit: 5 }];
  await server.mutate(null, "setPlanOverride", "SetPlanOverrideInput", { workspaceId, limits });
  await page.reload();
  await expect(quota(page, "executions").last()).toContainText("0 of 505");
  await expect(tableRows(page, "Credits")).toHaveText([/^executionsActive/, /^ExecutionsActive/]);
});

test("members see their features, and admins also the override", async ({ server, visit }) => {
  const [owner, admin, member] = [someone("owner"), someone("admin"), someone("member")];
  const workspaceId = await server.createWorkspace(owner, "A deal");
  await server.addMember(owner, workspaceId, admin, "ADMIN");
  await server.addMember(owner, workspaceId, member);
  await server.mutate(null, "setWorkspacePlan", "SetWorkspacePlanInput", { workspaceId, planId: "team" });
  const override = { seats: 3, limits: [{ eventType: "execution", limit: 20_000 }], features: ["sso"] };
  await server.mutate(null, "setPlanOverride", "SetPlanOverrideInput", { workspaceId, ...override });
  await server.recordUsage(owner, workspaceId, [{ eventType: "execution", quantity: 17_000 }]);

  const page = await visit(admin);
  await expect(quota(page, "Executions")).toContainText("17,000 of 20,000");
  await expect(banner(page)).toContainText(/is 85% used.*ask whoever runs this service/);
  await expect(card(page, "Credits")).toBeHidden();
  await page.getByRole("link", { name: "Custom terms apply" }).click();
  await expect(card(page, "Custom terms").getByRole("listitem")).toHaveText([
    "3 seats",
    "Executions: 20,000 a period",
    "SSO",
  ]);
  await expectAccessibleOnBothScreens(page, "settings");
  await open(page, "Audit log");
  await expect(row(page, "Plan override changed")).toContainText("3 seats · Executions: 20,000 · SSO");
  await open(page, "Members");
  await button(page, "Invite people").click();
  await expect(page.getByRole("dialog")).toContainText("None is free. For more, ask whoever runs this service.");

  const other = await visit(member);
  await expect(quota(other, "Executions")).toContainText("17,000 of 20,000");
  await expect(other.getByText("Custom terms")).toBeHidden();
  await open(other, "Settings");
  await expect(card(other, "Features").getByRole("listitem")).toHaveText(["Audit export", "Priority builds", "SSO"]);
  await expect(other.getByText("Custom terms")).toBeHidden();
});
