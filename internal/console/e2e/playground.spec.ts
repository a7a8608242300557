import type { Page } from "@playwright/test";
import { button, expect, someone, test } from "./fixtures";

const result = (page: Page) => page.getByRole("region", { name: "Result Window" });

async function run(page: Page, tab: string) {
  await expect(page.getByRole("region", { name: "Query Editor" })).toContainText("#");
  await page.getByRole("button", { name: tab, exact: true }).click();
  await expect(page.getByRole("region", { name: "Query Editor" })).toContainText(tab);
  await button(page, /^Execute query/).click();
}

test("in dev mode the playground is signed in already, and its examples run", async ({ newBrowser }) => {
  const page = await newBrowser();
  await page.goto("/playground");
  await run(page, "MyWorkspaces");
  await expect(result(page)).toContainText('"email": "admin@demo.example"');
  await expect(result(page)).not.toContainText("errors");
  await run(page, "InviteMember");
  await expect(result(page)).toContainText('"status": "PENDING"');
  await run(page, "CreateToken");
  await expect(result(page)).toContainText('"secret": "wst_');
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain("wst_");

  await run(page, "ReserveUsage");
  await expect(result(page)).toContainText('"reserved": 50');
  // As it stands, this one is refused for its missing ID, and the next for its caller: both are valid otherwise.
  await run(page, "SettleUsage");
  await expect(result(page)).toContainText("reservationId");
  await expect(result(page)).toContainText("BAD_USER_INPUT");
  await run(page, "GrantCredit");
  await expect(result(page)).toContainText("FORBIDDEN");
  await run(page, "ReleaseReservation");
  await expect(result(page)).toContainText(/reservationId.*BAD_USER_INPUT/s);
  await run(page, "VoidUsage");
  await expect(result(page)).toContainText(/voidUsage.*FORBIDDEN/s);

  await button(page, "Show Documentation Explorer").click();
  await expect(page.getByRole("link", { name: "Mutation", exact: true }).first()).toBeVisible();
  await button(page, "Open settings dialog").click();
  await expect(page.getByRole("dialog")).toBeVisible();
});

test("the playground shares the console's sign-in, and a typed credential replaces it unsaved", async ({
  server,
  visit,
}) => {
  const [me, other] = [someone("me"), someone("other")];
  const secret = await server.createToken(other, await server.createWorkspace(other, "Other"), "Pasted");
  const page = await visit(me);
  await page.getByRole("link", { name: "API playground" }).click();
  await run(page, "CreateWorkspace");
  await expect(result(page)).toContainText('"name": "My workspace"');
  await run(page, "MyWorkspaces");
  await expect(result(page)).toContainText(me);

  await button(page, "Headers").click();
  await page.getByRole("region", { name: "Headers" }).locator(".CodeMirror:visible").click();
  await page.keyboard.insertText(JSON.stringify({ Authorization: `Bearer ${secret}` }));
  await expect(page.getByRole("region", { name: "Headers" })).toContainText(secret);
  await button(page, /^Execute query/).click();
  await expect(result(page)).toContainText(other);
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain(secret);
});

test("without a client ID the playground opens signed out, and still shows the reference", async ({ newBrowser }) => {
  const page = await newBrowser();
  await page.route("**/playground", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replace("workspaced-console", "") });
  });
  await page.goto("/playground");
  await expect(page.getByText("Not signed in")).toBeVisible();
  await run(page, "MyWorkspaces");
  await expect(result(page)).toContainText("UNAUTHENTICATED");
  await button(page, "Show Documentation Explorer").click();
  await expect(page.getByRole("link", { name: "Mutation", exact: true }).first()).toBeVisible();
});

test("on a phone the query, its result and the reference each get the screen's width", async ({ newBrowser }) => {
  const page = await newBrowser();
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto("/playground");
  await run(page, "MyWorkspaces");
  await expect(result(page)).toContainText("owner@demo.example");
  for (const pane of [page.getByRole("region", { name: "Query Editor" }), result(page)]) {
    await expect(pane).toBeInViewport({ ratio: 1 });
    const box = await pane.boundingBox();
    expect(box?.width).toBeGreaterThan(300);
    expect(box?.height).toBeGreaterThan(150);
  }
  await page.screenshot({ path: test.info().outputPath("playground.png") });
  await button(page, "Show Documentation Explorer").click();
  const reference = page.getByRole("region", { name: "Documentation Explorer" });
  expect((await reference.boundingBox())?.width).toBeGreaterThan(300);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
