import type { QuotaFragment as Quota } from "../gql/graphql";

/** In the order of urgency. `held` has room, but reservations hold all of it. */
export const levels = ["low", "high", "overage", "held", "full"] as const;
export type Level = (typeof levels)[number];

export interface Balance {
  /** What is left of the allowance and the credits. Reservations and overage are not counted, as in the quota webhooks. */
  left: number;
  /** What `used` is shown against: `used` and `left` together or, once nothing is left, the allowance and the credits spent. */
  total: number;
  /** These two, `credited` and `overage` add up to `used`. Nothing has paid for `unpaid`. */
  fromAllowance: number;
  unpaid: number;
  /** The parts of a bar, from 0 to 1 together. */
  usedShare: number;
  heldShare: number;
  level: Level;
}

export function balanceOf(quota: Quota): Balance {
  const { limit, used, credited, credits, reserved, overage } = quota;
  const overageLeft = Math.max((quota.overageLimit ?? 0) - overage, 0);
  const againstAllowance = Math.max(used - credited - overage, 0);
  const fromAllowance = Math.min(againstAllowance, limit);
  const left = limit - fromAllowance + credits;
  const total = left > 0 ? used + left : limit + credited;
  return {
    left,
    total,
    fromAllowance,
    unpaid: againstAllowance - fromAllowance,
    usedShare: left > 0 ? used / total : 1,
    heldShare: left > 0 ? Math.min(reserved, left) / total : 0,
    level: levelOf(quota, left, overageLeft),
  };
}

function levelOf({ limit, credited, credits, remaining }: Quota, left: number, overageLeft: number): Level {
  if (left + overageLeft === 0) return "full";
  if (remaining === 0) return "held";
  if (left === 0) return "overage";
  // With a fifth left, the `quota.warning` webhook is sent too.
  return left * 5 <= limit + credited + credits ? "high" : "low";
}

/** The quotas that deserve a banner, the most urgent first. */
export function worthWarning(quotas: Quota[]): { quota: Quota; balance: Balance }[] {
  const urgency = ({ level, usedShare }: Balance) => levels.indexOf(level) * 2 + usedShare;
  return quotas
    .map((quota) => ({ quota, balance: balanceOf(quota) }))
    .filter(({ quota, balance }) => isNews(quota, balance.level))
    .sort((a, b) => urgency(b.balance) - urgency(a.balance));
}

function isNews({ limit, used, overage, overageLimit }: Quota, level: Level): boolean {
  // A limit of zero is full from the start.
  if (level === "full") return used > 0;
  // Where every unit is billed, overage is the usual state, and only its limit matters.
  if (level === "overage" && limit === 0) return overage * 5 >= (overageLimit ?? 0) * 4;
  return level !== "low";
}
