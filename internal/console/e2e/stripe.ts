import { expect } from "@playwright/test";
import { createHmac, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { listen } from "./listen";

const webhookSecret = "whsec_for_the_browser_tests";
const day = 86_400;
const now = () => Math.floor(Date.now() / 1000);
const newId = (prefix: string) => `${prefix}_${randomUUID().slice(0, 8)}`;
const list = (data: unknown[]) => ({ object: "list", data, has_more: false });

export interface PriceTerms {
  /** Null for a tiered price. */
  amount: string | null;
  currency?: string;
  interval?: string;
  count?: number;
  metered?: boolean;
}

interface Item {
  id: string;
  price: string;
  quantity: number;
}

/**
 * As much of Stripe as the console's pages lead the server to call, for one customer at a time.
 * It has no invoices: internal/e2e/billing tests what is billed.
 */
export class Stripe {
  /** The subscription's items, which a paid checkout fills. */
  items: Item[] = [];
  status = "active";
  declines = false;
  /** Refuses to open Checkout and the portal. */
  refusesPages = false;
  /** Holds changes of the subscription back until it settles. */
  gate: Promise<unknown> = Promise.resolve();
  private customer = "";
  private metered = 0;
  private checkout = new URLSearchParams();
  private readonly start = now() - day;

  private constructor(
    readonly url: string,
    readonly close: () => Promise<void>,
    private readonly prices: Record<string, PriceTerms>,
  ) {}

  static async start(prices: Record<string, PriceTerms>): Promise<Stripe> {
    const { http, url, close } = await listen();
    const stripe = new Stripe(url, close, prices);
    http.on("request", (request, response) => {
      void text(request)
        .then((body) => stripe.answer(`${request.method} ${request.url?.split("?")[0]}`, new URLSearchParams(body)))
        .then(([status, json]) =>
          response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(json)),
        );
    });
    return stripe;
  }

  get settings() {
    return { STRIPE_API_URL: this.url, STRIPE_SECRET_KEY: "sk_test_browser", STRIPE_WEBHOOK_SECRET: webhookSecret };
  }

  /** Where the last checkout leads once it is paid. */
  get successUrl(): string {
    return this.checkout.get("success_url") ?? "";
  }

  /** Pays the last checkout. */
  pay(): void {
    this.apply(this.checkout, "line_items");
  }

  /** Tells the server that the subscription has changed. */
  async notify(serverUrl: string): Promise<void> {
    const body = JSON.stringify({
      type: "customer.subscription.updated",
      data: { object: { customer: this.customer } },
    });
    const time = now();
    const signature = createHmac("sha256", webhookSecret).update(`${time}.${body}`).digest("hex");
    const headers = { "Stripe-Signature": `t=${time},v1=${signature}` };
    await expect(fetch(`${serverUrl}/webhooks/stripe`, { method: "POST", headers, body })).resolves.toHaveProperty(
      "ok",
      true,
    );
  }

  private async answer(route: string, form: URLSearchParams): Promise<[status: number, json: unknown]> {
    const id = route.split("/").at(-1) ?? "";
    const is = (pattern: string) => new RegExp(`^${pattern.replaceAll("*", "[^/]+")}$`).test(route);
    if (is("GET /v1/prices/*") && id in this.prices) return [200, this.price(id)];
    if (is("GET /v1/billing/meters/*")) return [200, meter(id)];
    if (is("POST /v1/billing/meter_events")) {
      this.metered += Number(form.get("payload[value]"));
      return [200, {}];
    }
    if (is("GET /v1/billing/meters/*/event_summaries")) return [200, list([{ aggregated_value: this.metered }])];
    if (is("POST /v1/customers")) return [200, { id: (this.customer = newId("cus")) }];
    if (is("(GET|POST) /v1/customers/*")) return [200, { id }];
    if (is("GET /v1/invoices")) return [200, list([])];
    if (is("GET /v1/subscriptions")) return [200, list(this.items.length > 0 ? [this.subscription()] : [])];
    if (is("GET /v1/subscriptions/*")) return [200, this.subscription()];
    if (is("POST /v1/*/sessions") && this.refusesPages)
      return [400, { error: { type: "invalid_request_error", message: "Not set up." } }];
    if (is("POST /v1/checkout/sessions")) {
      this.checkout = form;
      return [200, { id: newId("cs"), status: "open", url: `${this.url}/checkout` }];
    }
    if (is("GET /checkout")) return [200, "Stripe's page"];
    if (is("POST /v1/subscriptions/*")) {
      await this.gate;
      if (this.declines) return [402, { error: { type: "card_error", code: "card_declined", message: "Declined." } }];
      this.apply(form, "items");
      return [200, this.subscription()];
    }
    return [404, { error: { type: "invalid_request_error", code: "resource_missing", message: route } }];
  }

  private apply(form: URLSearchParams, key: string): void {
    for (let i = 0; form.has(`${key}[${i}][id]`) || form.has(`${key}[${i}][price]`); i++) {
      const field = (name: string) => form.get(`${key}[${i}][${name}]`);
      const known = this.items.find(({ id }) => id === field("id"));
      const item = known ?? { id: newId("si"), price: "", quantity: 0 };
      item.price = field("price") ?? item.price;
      item.quantity = Number(field("quantity") ?? item.quantity);
      if (!known) this.items.push(item);
      if (field("deleted")) this.items = this.items.filter((other) => other !== item);
    }
  }

  private price(id: string) {
    const { amount, currency = "usd", interval = "month", count = 1, metered } = this.prices[id] ?? { amount: null };
    const usage = metered ? { usage_type: "metered", meter: `mtr_${id}` } : { usage_type: "licensed" };
    return {
      id,
      active: true,
      currency,
      billing_scheme: amount === null ? "tiered" : "per_unit",
      unit_amount_decimal: amount,
      recurring: { interval, interval_count: count, ...usage },
    };
  }

  private subscription() {
    const period = { current_period_start: this.start, current_period_end: this.start + 30 * day };
    return {
      id: `sub_${this.customer}`,
      customer: this.customer,
      status: this.status,
      billing_mode: { type: "flexible" },
      items: list(this.items.map((item) => ({ ...item, ...period, price: this.price(item.price) }))),
    };
  }
}

const meter = (id: string) => ({
  id,
  status: "active",
  event_name: id,
  default_aggregation: { formula: "sum" },
  customer_mapping: { event_payload_key: "stripe_customer_id" },
  value_settings: { event_payload_key: "value" },
});
