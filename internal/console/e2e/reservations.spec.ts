import { randomUUID } from "node:crypto";
import {
  button,
  card,
  confirm,
  expect,
  expectAccessibleOnBothScreens,
  open,
  quota,
  rewrite,
  row,
  someone,
  tableRows,
  test,
} from "./fixtures";
import type { Server } from "./server";

async function reserve(server: Server, sender: string | null, workspaceId: string, quantity: number): Promise<string> {
  const event = { eventType: "execution", quantity, idempotencyKey: randomUUID() };
  type Payload = { reservationId: string };
  const input = { workspaceId, event };
  return (await server.mutate<Payload>(sender, "reserveUsage", "ReserveUsageInput", input, "reservationId"))
    .reservationId;
}

test("an admin pages through open reservations, and releases a member's", async ({ server, visit }) => {
  const [owner, admin, member] = [someone("owner"), someone("admin"), someone("member")];
  const workspaceId = await server.createWorkspace(owner, "Busy");
  await server.addMember(owner, workspaceId, admin, "ADMIN");
  await server.addMember(owner, workspaceId, member);
  const page = await visit(admin);
  await expect(quota(page, "Executions")).toContainText("1,000 left");
  await expect(card(page, "Open reservations")).toBeHidden();

  await reserve(server, null, workspaceId, 100);
  const reservationId = await reserve(server, member, workspaceId, 40);
  for (const quantity of [1, 2, 3, 800]) await reserve(server, member, workspaceId, quantity);
  await page.reload();
  const rows = tableRows(page, "Open reservations");
  await expect(rows).toHaveText([
    /^Executions: 100No member.*Only the service can release it$/,
    ...[40, 1, 2, 3].map((quantity) => new RegExp(`^Executions: ${quantity}Member .*Release$`)),
  ]);
  await expectAccessibleOnBothScreens(page, "reservations");

  await card(page, "Open reservations").getByRole("button", { name: "Next page" }).click();
  await button(page, /^Release 800 /).click();
  await page.route("**/graphql", (route) => route.abort());
  await confirm(page, "Release");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("The server cannot be reached.");
  await expectAccessibleOnBothScreens(page, "release-failed");
  await page.unroute("**/graphql");
  await confirm(page, "Release");
  await expect(page.getByText("The reservation was released.")).toBeVisible();
  await expect(quota(page, "Executions")).toContainText("854 left");
  await expect(rows).toHaveCount(5);

  await button(page, /^Release 40 /).click();
  await server.mutate(member, "settleUsage", "SettleUsageInput", { workspaceId, reservationId, quantity: 30 });
  await confirm(page, "Release");
  await expect(page.getByText("The work had already finished, and its usage is counted.")).toBeVisible();
  await expect(rows).toHaveCount(4);

  await rewrite(page, "Reservations", () => JSON.stringify({ errors: [{ message: "The database is away." }] }));
  await page.reload();
  await expect(card(page, "Open reservations")).toContainText("The database is away.");

  const range = { from: "2020-01-01T00:00:00Z", to: "2100-01-01T00:00:00Z" };
  const mistake = { workspaceId, eventType: "execution", ...range, reason: "A <b>test</b> run" };
  await server.mutate(null, "voidUsage", "VoidUsageInput", mistake);
  await open(page, "Audit log");
  await expect(row(page, "Reservation released")).toContainText("Executions: 800 freed");
  await expect(row(page, "Usage voided")).toContainText("Executions: 30 taken back, in 1 event · A <b>test</b> run");
  await row(page, "Usage voided").getByText("Usage voided").click();
  await expectAccessibleOnBothScreens(page, "audit");

  const other = await visit(member);
  await expect(quota(other, "Executions")).toContainText("Reserved for work in progress106");
  await expect(card(other, "Open reservations")).toBeHidden();
});

test("deleting a workspace warns that open reservations count as used", async ({ server, visit }) => {
  const owner = someone("owner");
  const page = await visit(owner, `/workspaces/${await server.createWorkspace(owner, "Closing")}/settings`);
  await button(page, "Delete workspace").click();
  await expect(page.getByRole("dialog")).toContainText("Open reservations are counted as used in full");
  await expectAccessibleOnBothScreens(page, "delete");
});

test("a quota says when it includes usage from before its period", async ({ server, visit }) => {
  const owner = someone("owner");
  await server.createWorkspace(owner, "Switched");
  const page = await visit(owner);
  await expect(quota(page, "Executions")).not.toContainText("Includes usage");
  await rewrite(page, "Quotas", (json) => json.replace('"carriedFrom":null', '"carriedFrom":"2025-03-14T12:00:00Z"'));
  await page.reload();
  await expect(quota(page, "Executions")).toContainText("before the subscription changedSince Mar 14, 2025");
  await expectAccessibleOnBothScreens(page, "carried");
});
