import { expect, test } from "vitest";
import type { QuotaFragment } from "../gql/graphql";
import { balanceOf, worthWarning } from "./balance";

type Scene = Partial<QuotaFragment>;

/** A quota as internal/usage/quota answers it. */
function quota({ credited = 0, ...given }: Scene): QuotaFragment {
  const q = {
    carriedFrom: null,
    eventType: "run",
    limit: 1000,
    used: 0,
    credits: 0,
    reserved: 0,
    overage: 0,
    periodEnd: "",
    ...given,
  };
  const allowanceLeft = Math.max(q.limit - Math.max(q.used - credited - q.overage, 0), 0);
  const overageLeft = Math.max((q.overageLimit ?? 0) - q.overage, 0);
  return { ...q, credited, remaining: Math.max(allowanceLeft + q.credits + overageLeft - q.reserved, 0) };
}

test.each<[string, Scene, string, number, number]>([
  ["just under 80%", { used: 799 }, "low", 201, 1000],
  ["80%", { used: 800 }, "high", 200, 1000],
  ["the whole allowance", { used: 1000 }, "full", 0, 1000],
  ["recorded past the limit", { used: 1100 }, "full", 0, 1000],
  ["a limit of zero", { limit: 0 }, "full", 0, 0],
  ["past the allowance, with credits left", { used: 1200, credited: 200, credits: 800 }, "low", 800, 2000],
  ["80% of allowance and credits", { used: 1600, credited: 600, credits: 400 }, "high", 400, 2000],
  ["credits spent", { used: 2000, credited: 1000 }, "full", 0, 2000],
  ["credits alone", { limit: 0, credits: 50 }, "low", 50, 50],
  ["a limit raised after credits were spent", { limit: 3000, used: 2500, credited: 1500 }, "low", 2000, 4500],
  ["a hold, which may yet be freed", { used: 100, reserved: 850 }, "low", 900, 1000],
  ["all that is left on hold", { used: 100, credits: 50, reserved: 950 }, "held", 950, 1050],
  ["an overage limit, which delays no warning", { used: 800, overageLimit: 9000 }, "high", 200, 1000],
  ["in overage", { used: 1200, overage: 200, overageLimit: 500 }, "overage", 0, 1000],
  ["overage on hold", { used: 1200, overage: 200, overageLimit: 500, reserved: 300 }, "held", 0, 1000],
  ["at the overage limit", { used: 1500, overage: 500, overageLimit: 500 }, "full", 0, 1000],
  ["an overage limit lowered below its use", { used: 1500, overage: 500, overageLimit: 100 }, "full", 0, 1000],
  ["a top-up after usage that nothing paid for", { used: 9000, credits: 500 }, "low", 500, 9500],
  ["a top-up after overage", { used: 6000, overage: 5000, overageLimit: 5000, credits: 500 }, "low", 500, 6500],
])("%s", (_, scene, level, left, total) => {
  const given = quota(scene);
  const balance = balanceOf(given);
  expect(balance).toMatchObject({ level, left, total });
  expect(balance.fromAllowance + given.credited + given.overage + balance.unpaid).toBe(given.used);
});

test("a hold takes its part of the bar, and never more than is left", () => {
  expect(balanceOf(quota({ used: 250, reserved: 500 }))).toMatchObject({ usedShare: 0.25, heldShare: 0.5 });
  expect(balanceOf(quota({ used: 250, reserved: 5000 }))).toMatchObject({ usedShare: 0.25, heldShare: 0.75 });
});

test("the banner takes the most urgent quota, and leaves out what is no news", () => {
  const scenes: Record<string, Scene> = {
    low: { used: 10 },
    high: { used: 800 },
    higher: { used: 990 },
    notInPlan: { limit: 0 },
    payAsYouGo: { limit: 0, used: 79, overage: 79, overageLimit: 100 },
    nearOverageLimit: { limit: 0, used: 80, overage: 80, overageLimit: 100 },
    held: { reserved: 1000 },
    full: { used: 1000 },
  };
  const warned = worthWarning(Object.entries(scenes).map(([eventType, scene]) => quota({ ...scene, eventType })));
  expect(warned.map((each) => each.quota.eventType)).toEqual(["full", "held", "nearOverageLimit", "higher", "high"]);
});
