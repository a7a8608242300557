import { button, confirm, expect, heading, open, rewrite, row, someone, test } from "./fixtures";

test("members can be paged and searched, and an emptied page steps back", async ({ server, visit }) => {
  const owner = someone("owner");
  const id = await server.createWorkspace(owner, "Crowd");
  await server.mutate(null, "setWorkspacePlan", "SetWorkspacePlanInput", { workspaceId: id, planId: "team" });
  for (let index = 1; index <= 20; index++) await server.addMember(owner, id, someone(`number${index}x`));
  const page = await visit(owner, `/workspaces/${id}/members`);

  await expect(page.getByText("1–20 of 21")).toBeVisible();
  await button(page, "Next page").click();
  await expect(page.getByText("21–21 of 21")).toBeVisible();
  await page.getByRole("searchbox").fill("NUMBER7X");
  await expect(page.getByRole("table", { name: "Members" }).getByRole("row")).toHaveText([/Name/, /number7x/]);
  await page.getByRole("searchbox").fill("100%");
  await expect(heading(page, "Nobody matches")).toBeVisible();
  await page.getByRole("searchbox").clear();

  await button(page, "Next page").click();
  await row(page, "number20x").getByRole("button", { name: "Remove" }).click();
  await confirm(page, "Remove member");
  await expect(page.getByText("20 members")).toBeVisible();
  await expect(row(page, owner)).toBeVisible();
});

test("the last owner cannot leave, and a member can", async ({ server, visit }) => {
  const [me, other] = [someone("me"), someone("other")];
  const mine = await server.createWorkspace(me, "Mine");
  await server.addMember(other, await server.createWorkspace(other, "Theirs"), me);
  const page = await visit(me, `/workspaces/${mine}/members`);
  await button(page, "Leave").click();
  await confirm(page, "Leave workspace");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("owner");
  await confirm(page, "Cancel");

  await button(page, "Switch workspace: Mine").click();
  await page.getByRole("menuitem", { name: "Theirs" }).click();
  await expect(row(page, other)).toBeVisible();
  await button(page, "Leave").click();
  await confirm(page, "Leave workspace");
  await expect(page).toHaveURL(`/workspaces/${mine}/usage`);
});

test("a workspace is renamed, and deleted only once its name is typed", async ({ server, visit }) => {
  const owner = someone("owner");
  const page = await visit(owner, `/workspaces/${await server.createWorkspace(owner, "Before")}/settings`);
  await page.getByLabel("Workspace name").fill("x".repeat(129));
  await button(page, "Rename").click();
  await expect(page.getByRole("alert").filter({ hasText: "128" })).toBeVisible();
  await page.getByLabel("Workspace name").fill("After");
  await button(page, "Rename").click();
  await expect(button(page, "Switch workspace: After")).toBeVisible();
  await open(page, "Audit log");
  await expect(row(page, "Workspace updated")).toContainText("Before → After");

  await open(page, "Settings");
  await button(page, "Delete workspace").click();
  await page.getByLabel("to confirm").fill("Before");
  await expect(button(page, "Delete for good")).toBeDisabled();
  await page.getByLabel("to confirm").fill("After");
  await confirm(page, "Delete for good");
  await expect(heading(page, "Create a workspace")).toBeVisible();
});

test("a token lasts through its last day, keeps its secret through an outage, and can be deleted", async ({
  server,
  visit,
}) => {
  const owner = someone("owner");
  const id = await server.createWorkspace(owner, "Tokens");
  const page = await visit(owner, `/workspaces/${id}/tokens`);
  await button(page, "Create token").click();
  await page.getByLabel("Name", { exact: true }).fill("Dated");
  await page.getByRole("combobox", { name: "Expires" }).selectOption("On a date…");
  await page.getByLabel("Last day").fill("2099-03-04");
  await page.route("**/graphql", (route) =>
    route.request().postData()?.includes("mutation") ? route.continue() : route.abort(),
  );
  await confirm(page, "Create token");
  await expect(page.getByText("The server cannot be reached")).toBeAttached();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("group", { name: "Secret" })).toContainText("wst_");
  await confirm(page, "Done");
  await page.unrouteAll();

  await button(page, "Try again").click();
  await expect(row(page, "Dated")).toContainText("Mar 4, 2099");
  expect(
    await server.request(owner, `{ workspace(id: "${id}") { accessTokens { nodes { role expiresAt } } } }`),
  ).toEqual({
    workspace: { accessTokens: { nodes: [{ role: "MEMBER", expiresAt: "2099-03-04T18:14:59Z" }] } },
  });
  await button(page, "Delete Dated").click();
  await confirm(page, "Delete token");
  await expect(heading(page, "No tokens yet")).toBeVisible();
});

test("checkout and the billing portal lead where the API says, or tell why not", async ({ server, visit }) => {
  const owner = someone("owner");
  const page = await visit(owner, `/workspaces/${await server.createWorkspace(owner, "Paying")}/tokens`);
  await rewrite(page, "Billing", (json) => json.replaceAll('"purchasable":false', '"purchasable":true'));
  await open(page, "Settings");
  await expect(page.getByText("The price is not available right now.").first()).toBeVisible();
  await button(page, /^Subscribe/)
    .first()
    .click();
  await expect(page.getByRole("alert").filter({ hasText: /billing|Stripe/i })).toBeVisible();

  const redirect = (field: string, url: string) => () => JSON.stringify({ data: { [field]: { url } } });
  await rewrite(page, "Checkout", redirect("createCheckoutSession", "/healthz?checkout"));
  await button(page, /^Subscribe/)
    .first()
    .click();
  await expect(page).toHaveURL("/healthz?checkout");

  const subscription = {
    status: "active",
    periodEnd: "2099-01-15T00:00:00Z",
    cancelAtPeriodEnd: true,
    priceId: "price_demo_team",
    overagePrices: [],
    plan: { id: "team", name: "Team" },
  };
  await rewrite(page, "Billing", (json) =>
    json.replace('"subscription":null', `"subscription":${JSON.stringify(subscription)}`),
  );
  await rewrite(page, "BillingPortal", redirect("createBillingPortalSession", "/healthz?portal"));
  await page.goBack();
  await expect(page.getByText("The subscription to Team ends on Jan 15, 2099.")).toBeVisible();
  await button(page, "Billing portal").click();
  await expect(page).toHaveURL("/healthz?portal");
});

test("after a failed payment the plan can be bought again", async ({ server, visit }) => {
  const owner = someone("owner");
  const page = await visit(owner, `/workspaces/${await server.createWorkspace(owner, "Unpaid")}/tokens`);
  const subscription = {
    status: "payment_failed",
    periodEnd: "2099-01-15T00:00:00Z",
    cancelAtPeriodEnd: false,
    priceId: "price_demo_team",
    overagePrices: [],
    plan: { id: "team", name: "Team" },
  };
  await rewrite(page, "Billing", (json) =>
    json
      .replaceAll('"purchasable":false', '"purchasable":true')
      .replace('"subscription":null', `"subscription":${JSON.stringify(subscription)}`),
  );
  await open(page, "Settings");
  await expect(page.getByText("The payment for Team failed. Subscribe again to get it back.")).toBeVisible();
  await expect(button(page, "Subscribe to Team")).toBeVisible();
});

test("markup in names is shown as text", async ({ server, visit }) => {
  const markup = `<img src=x onerror=alert(1)><b>&amp;</b>`;
  const [owner, guest] = [someone("owner"), someone("guest")];
  const id = await server.createWorkspace(owner, markup);
  await server.createToken(owner, id, markup);
  await server.recordUsage(owner, id, [{ eventType: markup }]);
  const invitationId = await server.invite(owner, id, guest);

  const page = await visit(owner, `/workspaces/${id}/members`);
  await expect(button(page, `Switch workspace: ${markup}`)).toContainText(markup);
  for (const name of ["Usage", "Tokens", "Audit log"]) {
    await open(page, name);
    await expect(page.getByRole("main")).toContainText(markup);
    await expect(page.locator("img[src=x], b")).toHaveCount(0);
  }
  const invited = await visit(guest, `/invitations/${invitationId}`);
  await expect(heading(invited, `Join ${markup}`)).toBeVisible();
});
