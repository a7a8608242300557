import { formatExact } from "../format";
import type { PriceFragment as Price } from "../gql/graphql";
import { Field } from "../ui/fields";
import { costOf, rateOf } from "./price";

/** Digits alone, since "1.000" and "1,000" each mean a thousand in some places and one in others. */
export const parseLimit = (typed: string) => (/^\d{1,15}$/.test(typed.trim()) ? Number(typed) : undefined);

interface Props {
  label: string;
  quota: { overage: number };
  price?: Price | null;
  typed: string;
  onChange: (typed: string) => void;
  autoFocus?: boolean;
}

/** An overage limit, with the most that it can cost. */
export function OverageLimitField({ quota, price, typed, ...field }: Props) {
  const limit = parseLimit(typed);
  return (
    <>
      <Field
        {...field}
        description="A quantity, not an amount of money. 0 turns overage off."
        inputMode="numeric"
        value={typed}
      />
      <p role="status">
        {limit === undefined ? "Give a whole number of up to 15 digits, with no separators." : mostCost(limit, price)}
        {limit !== undefined &&
          limit < quota.overage &&
          ` The ${formatExact(quota.overage)} already used in this period will still be billed.`}
      </p>
    </>
  );
}

function mostCost(limit: number, price?: Price | null): string {
  if (limit === 0) return "No further overage is bought.";
  if (!price) return "The price is not available right now, so the most that this can cost is not known.";
  if (!price.amount) return "The price is tiered, so the most that this can cost depends on its tiers.";
  return `At ${rateOf(price)}, this costs at most ${costOf(price, limit)} a period, before any tax.`;
}
