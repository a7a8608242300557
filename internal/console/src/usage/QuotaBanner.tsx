import { TriangleAlert } from "lucide-react";
import { Link, useSearchParams } from "wouter";
import { useData } from "../api/useData";
import { counted, formatCompact, formatDate } from "../format";
import type { QuotaFragment as Quota } from "../gql/graphql";
import { CreditPacks } from "../settings/billingQuery";
import { settingsPath } from "../settings/sections";
import { useWorkspace } from "../shell/context";
import { worthWarning, type Balance } from "./balance";
import { useQuotas } from "./quota";

/**
 * Warns of the most urgent quota, above every page of a workspace. No page waits for it, it stays away if its query
 * fails, and moving between pages does not ask again.
 */
export function QuotaBanner() {
  const { meterName } = useWorkspace();
  const found = useQuotas().data?.workspace;
  const [first, ...others] = worthWarning(found?.quotas ?? []);
  // Just back from Checkout, the quota does not show yet what has been paid for.
  const [query] = useSearchParams();
  if (!found || !first || query.has("paid")) return null;

  const { quota, balance } = first;
  const planLimit = found.plan.limits.find(({ eventType }) => eventType === quota.eventType);
  return (
    <section
      className={`note banner ${balance.level === "full" ? "note-danger" : "note-warning"}`}
      aria-label="Quota warning"
    >
      <TriangleAlert />
      <p>
        <strong>
          The quota for <bdi>{meterName(quota.eventType)}</bdi> {stateOf(quota, balance)}.
        </strong>{" "}
        {(balance.level === "overage" || quota.overage > 0) && `${describeOverage(quota)} `}
        It renews on {formatDate(quota.periodEnd)}.{" "}
        {others.length > 0 && `${counted(others.length, "other is", "others are")} near or past the limit. `}
        <Remedy quota={quota} isPlanLimit={planLimit?.limit === quota.limit} />{" "}
        <PacksLink eventType={quota.eventType} />
      </p>
    </section>
  );
}

function stateOf({ used, credits }: Quota, { level, left, total }: Balance): string {
  if (level === "full") return "is used up";
  if (level === "held") return "is fully reserved for work in progress";
  if (level === "overage") return "is used up, and further use is billed";
  if (credits > 0) return `has ${formatCompact(left)} left, credits included`;
  return `is ${Math.floor((100 * used) / total)}% used`;
}

function describeOverage({ overage, overageLimit }: Quota): string {
  const limit = typeof overageLimit === "number" ? `, with a limit of ${formatCompact(overageLimit)}` : "";
  return `Overage so far is ${formatCompact(overage)}${limit}.`;
}

function Remedy({ quota, isPlanLimit }: { quota: Quota; isPlanLimit: boolean }) {
  const { workspace, can } = useWorkspace();
  const isOwner = can("MANAGE_BILLING");
  if (typeof quota.overageLimit === "number") {
    if (!isOwner) return "An owner can change the overage limit.";
    return <Link href={settingsPath(workspace.id, "overage")}>Set the overage limit</Link>;
  }
  // An override outlasts a change of plan.
  if (!isPlanLimit) return "For more, ask whoever runs this service.";
  return isOwner ? <Link href={settingsPath(workspace.id, "plans")}>See plans</Link> : "An owner can change the plan.";
}

function PacksLink({ eventType }: { eventType: string }) {
  const { workspace, can } = useWorkspace();
  const packs = useData(CreditPacks, {}, { pause: !can("MANAGE_BILLING") }).data?.creditPacks;
  if (!can("MANAGE_BILLING") || !packs?.some((pack) => pack.eventType === eventType && pack.price)) return null;
  return (
    <>
      · <Link href={settingsPath(workspace.id, "packs")}>Buy a credit pack</Link>
    </>
  );
}
