import type { Page } from "@playwright/test";
import { writeFile } from "node:fs/promises";
import type { Binary } from "./binary";
import {
  banner,
  button,
  card,
  confirm,
  expect,
  expectAccessibleOnBothScreens,
  heading,
  open,
  quota,
  row,
  signIn,
  someone,
  test as base,
} from "./fixtures";
import type { Server } from "./server";
import { Stripe } from "./stripe";

const plans = `
default: free
meters: { execution: Executions }
plans:
  - { id: free, name: Free, seats: 5, limits: { execution: 100 } }
  - { id: team, name: Team, stripe_price: [price_month, price_year], per_seat: true, features: [sso] }
  - { id: scale, name: Scale, stripe_price: price_scale, limits: { execution: 1000 }, overage: { execution: price_unit } }
  - { id: tokyo, name: Tokyo, seats: 1, stripe_price: price_yen }
  - { id: volume, name: Volume, stripe_price: price_tiers, per_seat: true }
  - { id: retired, name: Retired, stripe_price: price_missing }
`;

const prices = {
  price_month: { amount: "1250" },
  price_year: { amount: "12000", interval: "year" },
  price_scale: { amount: "9900" },
  price_unit: { amount: "0.25", metered: true },
  price_dearer: { amount: "14900" },
  price_dearer_unit: { amount: "5", metered: true },
  price_yen: { amount: "5000", currency: "jpy", count: 3 },
  price_tiers: { amount: null },
};

interface Shop {
  stripe: Stripe;
  url: string;
  api: Server;
  /** Of a new workspace. */
  workspaceId: string;
  owner: string;
  /** Signs the owner in, on the settings page: of another replica if other plans are given. */
  openSettings: (otherPlans?: string) => Promise<Page>;
}

/** A replica that sells the plans above through a stand-in for Stripe. */
const test = base.extend<{ shop: Shop }>({
  shop: async ({ server, newBrowser }, provide, testInfo) => {
    const stripe = await Stripe.start(prices);
    const owner = someone("owner");
    const replicas: Binary[] = [];
    const startReplica = async (content: string) => {
      const plansFile = testInfo.outputPath(`plans-${replicas.length}.yaml`);
      await writeFile(plansFile, content);
      const replica = await server.startReplica({ ...stripe.settings, PLANS_FILE: plansFile });
      replicas.push(replica);
      // The server reads prices in the background, in the file's order.
      await expect
        .poll(() => server.through(replica).request(owner, "{ plans { prices { id } } }"))
        .toHaveProperty("plans.5.prices", []);
      return replica;
    };
    try {
      const replica = await startReplica(plans);
      const api = server.through(replica);
      const workspaceId = await api.createWorkspace(owner, "Paying");
      const openSettings = async (otherPlans?: string) => {
        const { url } = otherPlans ? await startReplica(otherPlans) : replica;
        const page = await newBrowser(url, stripe.url);
        await page.goto(`${url}/workspaces/${workspaceId}/settings`);
        await signIn(page, owner);
        return page;
      };
      await provide({ stripe, url: replica.url, api, workspaceId, owner, openSettings });
    } finally {
      for (const replica of replicas) await replica.stop();
      await stripe.close();
    }
  },
});

const plan = (page: Page, name: string) => page.getByRole("listitem").filter({ has: heading(page, name) });

test("an owner sees prices, buys one, and changes it once, or not at all if the payment fails", async ({ shop }) => {
  const { stripe, api, workspaceId, owner } = shop;
  await api.addMember(owner, workspaceId, someone("member"));
  const page = await shop.openSettings();
  await expect(plan(page, "Team")).toContainText(/\$12\.50 per seat a month.*SSO/);
  await expect(plan(page, "Scale")).toContainText(/\$99 a month.*1,000 a month, then \$0\.0025 each/);
  await expect(plan(page, "Tokyo")).toContainText("¥5,000 every 3 months");
  await expect(plan(page, "Volume")).toContainText("Tiered price by seats, billed monthly");
  await expect(plan(page, "Retired")).toContainText("The price is not available right now.");
  await expect(plan(page, "Retired").getByRole("button")).toHaveCount(0);

  await page.getByLabel("Price of Team").selectOption("$120 per seat a year");
  await button(page, "Subscribe to Team").click();
  await expect(page).toHaveURL(`${stripe.url}/checkout`);
  stripe.pay();
  expect(stripe.items).toMatchObject([{ price: "price_year", quantity: 2 }]);
  await stripe.notify(shop.url);
  await page.goto(`${shop.url}/workspaces/${workspaceId}/members`);
  await button(page, "Invite people").click();
  await expect(page.getByRole("dialog")).toContainText("Each person adds to the bill once they accept.");
  await page.keyboard.press("Escape");

  await open(page, "Settings");
  await expect(page.getByText("The subscription to Team, for 2 seats, renews on")).toBeVisible();
  await expect(card(page, "Plan and billing")).toContainText("It comes to $240 a year");
  await expect(plan(page, "Team").getByRole("button")).toHaveCount(0);
  await page.getByLabel("Price of Team").selectOption("$12.50 per seat a month");
  await button(page, "Switch to this price").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText(/For 2 members, that is \$25 a month.*prorated.*A new billing period starts/);
  stripe.declines = true;
  await confirm(page, "Confirm change");
  await expect(dialog.getByRole("alert")).toContainText("The payment failed");
  await expect(page.locator("option", { hasText: "(current)" })).toHaveText(/^\$120/);
  await expectAccessibleOnBothScreens(page, "declined");

  let changes = 0;
  page.on("request", (request) => (changes += Number(!!request.postData()?.includes("mutation ChangeSubscription"))));
  let release: (value?: unknown) => void = () => undefined;
  stripe.gate = new Promise((resolve) => (release = resolve));
  stripe.declines = false;
  await button(page, "Confirm change").dblclick();
  await page.keyboard.press("Escape");
  await expect(button(page, "Cancel")).toBeDisabled();
  release();
  await expect(dialog).toBeHidden();
  await expect(page.locator("option", { hasText: "(current)" })).toHaveText(/^\$12\.50/);
  expect(changes).toBe(1);

  await button(page, "Switch to Tokyo").click();
  await expect(dialog).toContainText("Tokyo has 1 seat, and this workspace has 2 members.");
  await confirm(page, "Cancel");
  await button(page, "Switch to Scale").click();
  await confirm(page, "Confirm change");
  await expect(plan(page, "Scale")).toContainText("Current plan");
  await expect(row(page, "Executions")).toContainText("Off");

  stripe.status = "past_due";
  await stripe.notify(shop.url);
  await page.reload();
  await expect(page.getByText("is past due. Settle it in the billing portal.")).toBeVisible();
  await expect(button(page, /^Switch to/)).toHaveCount(0);
});

test("an owner opts in to overage knowing its cost, and sees it grow to the limit", async ({ shop }) => {
  const { stripe, api, workspaceId, owner } = shop;
  const use = (quantity: number) => api.recordUsage(owner, workspaceId, [{ eventType: "execution", quantity }]);
  await api.mutate(owner, "createCheckoutSession", "CreateCheckoutSessionInput", { workspaceId, planId: "scale" });
  stripe.pay();
  // As if bought before the plan sold overage.
  stripe.items = stripe.items.filter(({ price }) => price !== "price_unit");
  await stripe.notify(shop.url);

  const page = await shop.openSettings();
  await button(page, "Set limit for Executions").click();
  const [field, dialog] = [page.getByLabel("Most to buy in a period"), page.getByRole("dialog")];
  await field.fill("10.000");
  await expect(dialog).toContainText("Give a whole number");
  await expect(button(page, "Set limit")).toBeDisabled();
  await field.fill("10000");
  await expect(dialog).toContainText("At $0.0025 each, this costs at most $25 a period");
  await confirm(page, "Set limit");
  await expect(row(page, "Executions")).toContainText("10,000 ($25)");

  await use(3000);
  await page.goto(`${shop.url}/workspaces/${workspaceId}/usage`);
  await expect(quota(page, "Executions")).toHaveText(
    /3,000 of 1,000.*Further use is billed.*Allowance1,000 of 1,000Overage, up to 10,0002,000$/,
  );
  await expect(banner(page)).toContainText("further use is billed. Overage so far is 2,000, with a limit of 10,000.");
  await banner(page).getByRole("link", { name: "Set the overage limit" }).click();
  await expect(card(page, "Overage")).toBeInViewport();
  await expect(row(page, "Executions")).toContainText("2,000 ($5)");
  await expectAccessibleOnBothScreens(page, "overage");

  await button(page, "Set limit for Executions").click();
  await field.fill("0");
  await expect(dialog).toContainText("The 2,000 already used in this period will still be billed.");
  await confirm(page, "Set limit");
  await expect(banner(page)).toContainText("The quota for Executions is used up.");
  await open(page, "Audit log");
  await page.getByLabel("Action").selectOption("Overage limit changed");
  await expect(row(page, "Overage limit changed")).toContainText(["Executions: 10,000 → 0", "Executions: 0 → 10,000"]);
});

test("back from Checkout before Stripe's event, the page waits for the plan, and quotes for the present members", async ({
  shop,
}) => {
  const { stripe, api, workspaceId, owner } = shop;
  await api.recordUsage(owner, workspaceId, [{ eventType: "execution", quantity: 100 }]);
  const page = await shop.openSettings();
  await expect(banner(page)).toContainText("used up");
  await button(page, "Subscribe to Tokyo").click();
  await expect(page).toHaveURL(`${stripe.url}/checkout`);
  stripe.pay();
  // The replica has no PUBLIC_URL, so it calls itself localhost.
  await page.goto(stripe.successUrl.replace("localhost", "127.0.0.1"));
  await expect(page.getByText("Your payment is being confirmed.")).toBeInViewport();
  await expect(button(page, /^Subscribe/)).toHaveCount(0);
  await expect(banner(page)).toHaveCount(0);
  await expectAccessibleOnBothScreens(page, "confirming");
  await stripe.notify(shop.url);
  await expect(plan(page, "Tokyo")).toContainText("Current plan");
  await expect(page).toHaveURL(/settings$/);
  await expect(plan(page, "Free")).toContainText("cancel the subscription in the billing portal");

  await api.mutate(null, "setPlanOverride", "SetPlanOverrideInput", { workspaceId, seats: 10 });
  await api.addMember(owner, workspaceId, someone("first"));
  await button(page, "Switch to Team").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("For 2 members, that is $25 a month.");
  await api.addMember(owner, workspaceId, someone("second"));
  await confirm(page, "Confirm change");
  await expect(dialog).toContainText(/For 3 members, that is \$37\.50 a month.*Check it, and confirm again/);
  expect(stripe.items).toMatchObject([{ price: "price_yen" }]);
});

test("a subscriber on earlier prices sees what they pay, and a change shows the new maximum of overage", async ({
  shop,
}) => {
  const { stripe, api, workspaceId, owner } = shop;
  await api.mutate(owner, "createCheckoutSession", "CreateCheckoutSessionInput", { workspaceId, planId: "scale" });
  stripe.pay();
  await stripe.notify(shop.url);
  await api.mutate(owner, "setOverageLimit", "SetOverageLimitInput", {
    workspaceId,
    eventType: "execution",
    limit: 5000,
  });
  await api.recordUsage(owner, workspaceId, [{ eventType: "execution", quantity: 3000 }]);

  const page = await shop.openSettings(
    plans.replace("price_scale", "price_dearer").replace("price_unit", "price_dearer_unit"),
  );
  await expect(plan(page, "Scale")).toContainText(/Current plan\$99 a month.*earlier price.*then \$0\.0025 each/);
  await expect(row(page, "Executions")).toContainText(/\$0\.0025 each2,000 \(\$5\)5,000 \(\$12\.50\)/);
  await page.getByLabel("Price of Scale").selectOption("$149 a month");
  await button(page, "Switch to this price").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("At $0.05 each, this costs at most $250 a period");
  await page.getByLabel("Overage limit for Executions").fill("3000");
  await expect(dialog).toContainText("at most $150 a period");
  await expectAccessibleOnBothScreens(page, "new-maximum");
  await confirm(page, "Confirm change");
  await expect(row(page, "Executions")).toContainText(/\$0\.05 each2,000 \(\$5\)3,000 \(\$150\)/);
});

test("a refusal from Stripe shows beside the button that asked", async ({ shop }) => {
  const page = await shop.openSettings();
  await page.setViewportSize({ width: 360, height: 700 });
  shop.stripe.refusesPages = true;
  await button(page, "Subscribe to Team").click();
  await expect(plan(page, "Team").getByRole("alert")).toContainText("Stripe refused to open a checkout");
  await expect(page.getByRole("alert")).toBeInViewport();
  await button(page, "Billing portal").click();
  await expect(page.getByRole("alert")).toContainText("Stripe refused to open the billing portal");
  await expect(page.getByRole("alert")).toBeInViewport();
});
