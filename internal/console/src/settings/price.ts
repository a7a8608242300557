import { counted, formatExact } from "../format";
import type { PriceFragment as Price } from "../gql/graphql";

// Stripe's units, from https://docs.stripe.com/currencies. They differ from Intl's: ISK, UGX, HUF and TWD count in
// hundredths, and MGA in wholes. That page also lists UGX as zero-decimal, but its special case says otherwise.
const withoutDecimals = new Set("bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf".split(" "));
const withThreeDecimals = new Set("bhd jod kwd omr tnd".split(" "));

const decimalsOf = (currency: string) => (withoutDecimals.has(currency) ? 0 : withThreeDecimals.has(currency) ? 3 : 2);

/** Multiplies in whole numbers, and hands Intl a string, so that no digit is lost to floating point. */
function format(amount: string, currency: string, quantity: number, isExact: boolean): string {
  const [whole = "", fraction = ""] = amount.split(".");
  const decimals = decimalsOf(currency);
  const scale = decimals + fraction.length;
  return new Intl.NumberFormat(undefined, {
    style: "currency",
    currency,
    minimumFractionDigits: decimals,
    maximumFractionDigits: isExact ? Math.min(scale, 20) : decimals,
    roundingMode: "ceil",
    trailingZeroDisplay: "stripIfInteger",
  }).format(`${BigInt(whole + fraction) * BigInt(quantity)}E-${scale}` as Intl.StringNumericLiteral);
}

/** The price of one unit, with any fraction of a cent. Nothing for a tiered price. */
export const unitPrice = ({ amount, currency }: Price) => (amount ? format(amount, currency, 1, true) : undefined);

/** The most that a quantity costs: rounded up to whole packages, and to the smallest unit. Nothing for a tiered price. */
export function costOf({ amount, currency, packageSize, packageAmount }: Price, quantity: number): string | undefined {
  if (packageSize && packageAmount) return format(packageAmount, currency, Math.ceil(quantity / packageSize), false);
  return amount ? format(amount, currency, quantity, false) : undefined;
}

export const formatMoney = ({ amount, currency }: { amount: string; currency: string }) =>
  format(amount, currency, 1, false);

/** Such as "$0.01 each" or "$2 for each package of 1,000". Nothing for a tiered price. */
export function rateOf(price: Price): string | undefined {
  const { packageSize, packageAmount, currency } = price;
  if (packageSize && packageAmount)
    return `${format(packageAmount, currency, 1, true)} for each package of ${formatExact(packageSize)}`;
  return price.amount ? `${unitPrice(price)} each` : undefined;
}

/** Such as "a month" or "every 3 months". */
export const perInterval = ({ interval, intervalCount }: Price) =>
  intervalCount === 1 ? `a ${interval}` : `every ${counted(intervalCount, interval)}`;

/** Such as "billed monthly" or "billed every 3 months". */
export function billed(price: Price): string {
  if (price.intervalCount !== 1) return `billed ${perInterval(price)}`;
  return `billed ${price.interval === "day" ? "daily" : `${price.interval}ly`}`;
}

/** A plan's price as a figure and the words after it, such as "$12" and "per seat a month". */
export function priceParts(price: Price, perSeat: boolean): [figure: string, rest: string] {
  const figure = unitPrice(price);
  if (!figure) return ["Tiered price", `${perSeat ? "by seats, " : ""}${billed(price)}`];
  return [figure, `${perSeat ? "per seat " : ""}${perInterval(price)}`];
}

export const describePrice = (price: Price, perSeat: boolean) => priceParts(price, perSeat).join(" ");

/** How often a plan's limits renew at one of its prices. With no subscription, that is each calendar month. */
export function perQuotaPeriod(plan: { monthlyQuotas: boolean; purchasable: boolean }, price?: Price | null): string {
  if (!price) return plan.monthlyQuotas || !plan.purchasable ? "a month" : "a period";
  const spansMonths = price.interval === "year" || price.interval === "month";
  return plan.monthlyQuotas && spansMonths ? "a month" : perInterval(price);
}
