import { expect, test } from "vitest";
import { describeDetails } from "./auditDetails";

const meterName = (eventType: string) => (eventType === "run" ? "Runs" : eventType);
const credit = { eventType: "run", quantity: 500, remaining: 500, note: null, expiresAt: null };
const override = { seats: 20, limits: [{ eventType: "run", limit: 900 }], features: ["sso", "audit_export"] };

test.each([
  ["credit.granted", { after: { ...credit, note: "Top-up" } }, "Runs: 500 · Top-up"],
  [
    "credit.revoked",
    { before: { ...credit, remaining: 120 }, after: { ...credit, remaining: 0 } },
    "Runs: 120 taken back",
  ],
  [
    "overage_limit.changed",
    { before: { eventType: "run", limit: 0 }, after: { eventType: "run", limit: 50 } },
    "Runs: 0 → 50",
  ],
  ["plan_override.changed", { after: override }, "20 seats · Runs: 900 · SSO, Audit export"],
  ["plan_override.changed", { after: { seats: null, limits: [], features: ["sso"] } }, "SSO"],
  ["plan_override.changed", { before: override, after: null }, "Removed, so the plan's own terms apply"],
  [
    "reservation.released",
    {
      before: { eventType: "run", quantity: 300, status: "OPEN" },
      after: { eventType: "run", quantity: 300, status: "RELEASED" },
    },
    "Runs: 300 freed",
  ],
  [
    "usage.voided",
    { after: { eventType: "run", quantity: 90, events: 3, reason: "Sent twice" } },
    "Runs: 90 taken back, in 3 events · Sent twice",
  ],
  ["plan.changed", { before: { planId: "free" }, after: { planId: "team" } }, "free → team"],
])("%s is summarized", (action, details, summary) => {
  expect(describeDetails(action, details, meterName).summary).toBe(summary);
});

test("lists read as words, with an arrow where they changed", () => {
  const details = { before: override, after: { ...override, limits: [] } };
  expect(describeDetails("plan_override.changed", details, meterName).lines).toEqual([
    "Seats: 20",
    "Limits: Runs: 900 → none",
    "Features: SSO, Audit export",
  ]);
});
