import type { Page } from "@playwright/test";
import {
  banner,
  button,
  card,
  confirm,
  expect,
  expectAccessibleOnBothScreens,
  heading,
  signIn,
  someone,
  test,
} from "./fixtures";
import { Server } from "./server";

const plan = (page: Page, name: string) => page.getByRole("listitem").filter({ has: heading(page, name) });

test("with dev mode's stand-in, an owner buys a pack, starts a trial, confirms an upgrade and withdraws a downgrade", async ({
  newBrowser,
}) => {
  test.setTimeout(360_000); // It starts a server of its own.
  const dev = await Server.start({ STRIPE_STAND_IN: "true" });
  try {
    const owner = someone("owner");
    const workspaceId = await dev.createWorkspace(owner, "Trying");
    const use = (quantity: number) => dev.recordUsage(owner, workspaceId, [{ eventType: "execution", quantity }]);
    await use(1000);
    const page = await newBrowser(dev.url);
    await page.goto(`${dev.url}/workspaces/${workspaceId}/members`);
    await signIn(page, owner);

    await banner(page).getByRole("link", { name: "Buy a credit pack" }).click();
    await expect(card(page, "Credit packs")).toBeInViewport();
    await expectAccessibleOnBothScreens(page, "packs");
    await button(page, "Buy 5,000 executions").click();
    await expect(page.getByText("This is not Stripe.")).toBeVisible();
    await button(page, "Decline").click();
    await expect(page.getByRole("alert")).toHaveText("The payment was declined.");
    await expectAccessibleOnBothScreens(page, "stand-in");
    await button(page, "Pay").click();
    await expect(page.getByText("The credits have been added.")).toBeVisible();
    await expect(banner(page)).toHaveCount(0);

    await page.getByLabel("Price of Team").selectOption("$200 a year");
    await expect(plan(page, "Team")).toContainText(/Executions: 10,000 a year.*Free for the first 14 days/);
    await button(page, "Subscribe to Team").click();
    await button(page, "Pay").click();
    await expect(page.getByText(/The subscription to Team is on trial until/)).toBeVisible();

    await button(page, "Billing portal").click();
    await button(page, "Use a card that needs confirmation").click();
    await page.getByRole("link", { name: "Go back" }).click();
    await button(page, "Switch to Business").click();
    await expect(page.getByRole("dialog")).toContainText("the trial ends");
    await confirm(page, "Confirm change");
    const link = page.getByRole("link", { name: "Confirm the payment" });
    await expect(link).toBeInViewport();
    await expectAccessibleOnBothScreens(page, "unconfirmed");
    const [invoice] = await Promise.all([page.context().waitForEvent("page"), link.click()]);
    await button(invoice, "Pay").click();
    await expect(heading(invoice, "The invoice is paid")).toBeVisible();
    await invoice.close();
    await expect(plan(page, "Business")).toContainText("Current plan");

    await use(40_000);
    await button(page, "Switch to Team").click();
    await expect(page.getByRole("dialog")).toContainText(/when this period ends.*Nothing is charged or credited now/);
    await confirm(page, "Confirm change");
    await expect(plan(page, "Team")).toContainText("Next plan");
    await expectAccessibleOnBothScreens(page, "pending");
    await button(page, "Withdraw the change").click();
    await expect(button(page, "Switch to Team")).toBeVisible();
    await expect(plan(page, "Business")).toContainText("Current plan");
  } finally {
    await dev.stop();
  }
});
