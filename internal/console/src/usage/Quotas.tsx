import type { ReactNode } from "react";
import { Meter } from "react-aria-components";
import { Link } from "wouter";
import type { Result } from "../api/useData";
import { formatDate, formatExact } from "../format";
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
  const { used, limit, credits, reserved, overage, overageLimit } = quota;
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
      <dl className="quota-parts muted small">
        {balance.total !== limit && <Part name="Allowance" value={limit} />}
        {credits > 0 && <Part name="Credits left" value={credits} />}
        {reserved > 0 && <Part name="Reserved for work in progress" value={reserved} />}
        {typeof overageLimit === "number" && overageLimit > 0 ? (
          <Part name="Overage so far" value={overage}>
            {" "}
            of <Amount value={overageLimit} />
          </Part>
        ) : (
          overage > 0 && <Part name="Overage so far" value={overage} />
        )}
      </dl>
    </li>
  );
}

function Left({ quota: { used, limit, reserved }, balance: { left, level } }: { quota: Quota; balance: Balance }) {
  if (level === "overage") return "Further use is billed";
  if (left > reserved) {
    return (
      <>
        <Amount value={left - reserved} /> left
      </>
    );
  }
  if (level !== "full") return "The rest is reserved";
  if (used <= limit) return limit === 0 ? "Not in this plan" : "Used up";
  return (
    <>
      <Amount value={used - limit} /> over the allowance
    </>
  );
}

function Part({ name, value, children }: { name: string; value: number; children?: ReactNode }) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>
        <Amount value={value} />
        {children}
      </dd>
    </div>
  );
}
