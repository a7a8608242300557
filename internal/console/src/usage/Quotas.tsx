import { Meter } from "react-aria-components";
import { Link } from "wouter";
import type { Result } from "../api/useData";
import { formatCompact, formatDate, formatExact } from "../format";
import type { QuotaFragment as Quota, QuotasQuery } from "../gql/graphql";
import { settingsPath } from "../settings/sections";
import { useWorkspace } from "../shell/context";
import { Amount } from "../ui/Amount";
import { Loaded } from "../ui/Loaded";
import { Card } from "../ui/Page";
import { balanceOf, type Balance } from "./balance";

export function Quotas({ result }: { result: Result<QuotasQuery> }) {
  const { workspace } = useWorkspace();
  const found = result.data?.workspace;
  return (
    <Card
      title="Quotas"
      actions={
        found && (
          <>
            {found.planOverride && (
              <Link className="small" href={settingsPath(workspace.id, "terms")}>
                Custom terms apply
              </Link>
            )}
            <span className="badge badge-accent">{found.plan.name} plan</span>
          </>
        )
      }
    >
      <Loaded result={result} value={found?.quotas}>
        {(quotas) =>
          quotas.length === 0 ? (
            <p className="card-body muted">This plan puts no limit on usage.</p>
          ) : (
            <ul className="card-body quotas">
              {quotas.map((quota) => (
                <QuotaBar key={quota.eventType} quota={quota} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}

function QuotaBar({ quota }: { quota: Quota }) {
  const name = useWorkspace().meterName(quota.eventType);
  const balance = balanceOf(quota);
  const { used } = quota;
  return (
    <li className="quota">
      <bdi>{name}</bdi>
      <span>
        <Amount value={used} /> of <Amount value={balance.total} />
      </span>
      <Meter
        className="quota-track"
        aria-label={name}
        value={balance.usedShare}
        maxValue={1}
        valueLabel={`${formatExact(used)} of ${formatExact(balance.total)}`}
      >
        <span data-level={balance.level} style={{ width: `${balance.usedShare * 100}%` }} />
        <span data-level={balance.level} className="quota-held" style={{ width: `${balance.heldShare * 100}%` }} />
      </Meter>
      <span className="muted small">
        <Left quota={quota} balance={balance} />
      </span>
      <span className="muted small">Renews {formatDate(quota.periodEnd)}</span>
      <Parts quota={quota} balance={balance} />
    </li>
  );
}

interface PartsProps {
  quota: Quota;
  balance: Balance;
}

function Left({ quota: { limit, used, reserved }, balance: { left, level, unpaid } }: PartsProps) {
  if (level === "overage") return "Further use is billed";
  if (left > reserved) {
    return (
      <>
        <Amount value={left - reserved} /> left
      </>
    );
  }
  if (level !== "full") return "The rest is reserved";
  if (unpaid === 0) return limit + used === 0 ? "Not in this plan" : "Used up";
  return (
    <>
      <Amount value={unpaid} /> over the quota
    </>
  );
}

/** Splits what is used by what paid for it, where the bar's own figures do not say it all. */
function Parts({ quota, balance: { fromAllowance, unpaid } }: PartsProps) {
  const { limit, credited, credits, reserved, overage, overageLimit } = quota;
  const hasCredits = credited + credits > 0;
  const hasOverage = overage > 0 || !!overageLimit;
  const isSplit = hasCredits || hasOverage;
  return (
    <dl className="quota-parts muted small">
      {isSplit && <Part name="Allowance" value={fromAllowance} of={limit} />}
      {hasCredits && <Part name="Credits" value={credited} of={credited + credits} />}
      {hasOverage && (
        <Part name={overageLimit ? `Overage, up to ${formatCompact(overageLimit)}` : "Overage"} value={overage} />
      )}
      {isSplit && unpaid > 0 && <Part name="Over the quota" value={unpaid} />}
      {reserved > 0 && <Part name="Reserved for work in progress" value={reserved} />}
      {quota.carriedFrom && (
        <div>
          <dt>Includes usage from before the subscription changed</dt>
          <dd>Since {formatDate(quota.carriedFrom)}</dd>
        </div>
      )}
    </dl>
  );
}

function Part({ name, value, of }: { name: string; value: number; of?: number }) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>
        <Amount value={value} />
        {of !== undefined && (
          <>
            {" "}
            of <Amount value={of} />
          </>
        )}
      </dd>
    </div>
  );
}
