import { expect, test } from "vitest";
import { billed, costOf, describePrice, perQuotaPeriod, unitPrice } from "./price";

const price = (amount: string | null, currency = "usd", interval = "month", intervalCount = 1) => ({
  id: "price_1",
  amount,
  currency,
  interval,
  intervalCount,
  packageSize: null,
  packageAmount: null,
});

/** How the machine's locale writes an amount in major units, given the digits to show. */
const written = (value: `${number}`, currency: string) => {
  const digits = value.split(".")[1]?.length ?? 0;
  const options = { currency, minimumFractionDigits: digits, maximumFractionDigits: digits };
  return new Intl.NumberFormat(undefined, { style: "currency", ...options }).format(value);
};

test.each<[string, string, `${number}`]>([
  ["1200", "usd", "12"],
  ["1250", "eur", "12.50"],
  ["0", "usd", "0"],
  ["500", "jpy", "500"],
  ["9900", "krw", "9900"],
  ["500", "mga", "500"],
  ["500", "isk", "5"],
  ["500", "ugx", "5"],
  ["1045", "huf", "10.45"],
  ["80045", "twd", "800.45"],
  ["150050", "idr", "1500.50"],
  ["5120", "kwd", "5.120"],
  ["0.25", "usd", "0.0025"],
  ["0.250000", "usd", "0.0025"],
  ["0.000000000001", "usd", "0.00000000000001"],
  ["0.5", "jpy", "0.5"],
  ["1.5", "bhd", "0.0015"],
])("%s in the smallest unit of %s is %s", (amount, currency, major) => {
  expect(unitPrice(price(amount, currency))).toBe(written(major, currency));
});

test.each<[string, string, number, `${number}`]>([
  ["0.25", "usd", 10_000, "25"],
  ["0.25", "usd", 1, "0.01"],
  ["0.25", "usd", 0, "0"],
  // In floating point, 0.07 * 100 is above 7, and would be rounded up to 8.
  ["0.07", "usd", 100, "0.07"],
  ["0.5", "jpy", 3, "2"],
  ["999", "usd", 999_999_999_999_999, "9989999999999990.01"],
])("%s %s times %d costs at most %s", (amount, currency, quantity, major) => {
  expect(costOf(price(amount, currency), quantity)).toBe(written(major, currency));
});

test("a price names its seats and its interval", () => {
  const twelve = written("12", "usd");
  expect(describePrice(price("1200"), false)).toBe(`${twelve} a month`);
  expect(describePrice(price("1200", "usd", "year"), true)).toBe(`${twelve} per seat a year`);
  expect(describePrice(price("1200", "usd", "month", 3), false)).toBe(`${twelve} every 3 months`);
  expect(["day", "week", "year"].map((interval) => billed(price("1", "usd", interval)))).toEqual([
    "billed daily",
    "billed weekly",
    "billed yearly",
  ]);
});

test("a tiered price shows no figure", () => {
  expect(describePrice(price(null), true)).toBe("Tiered price by seats, billed monthly");
  expect(describePrice(price(null, "usd", "week", 2), false)).toBe("Tiered price billed every 2 weeks");
  expect(costOf(price(null), 5)).toBeUndefined();
});

test("packages are rounded up", () => {
  const packaged = { ...price("0.2"), packageSize: 1000, packageAmount: "200" };
  expect([0, 1, 2000, 2001].map((quantity) => costOf(packaged, quantity))).toEqual(
    (["0", "2", "4", "6"] as const).map((major) => written(major, "usd")),
  );
});

test("limits renew with the price, unless the plan's quotas are monthly", () => {
  const sold = { monthlyQuotas: false, purchasable: true };
  const monthly = { ...sold, monthlyQuotas: true };
  expect(perQuotaPeriod(sold, price("1", "usd", "year"))).toBe("a year");
  expect(perQuotaPeriod(monthly, price("1", "usd", "year"))).toBe("a month");
  expect(perQuotaPeriod(monthly, price("1", "usd", "week"))).toBe("a week");
  expect(perQuotaPeriod({ monthlyQuotas: false, purchasable: false })).toBe("a month");
});
