import { CalendarRange } from "lucide-react";
import { isDay } from "../days";
import type { QuotasQuery } from "../gql/graphql";
import { useWorkspace } from "../shell/context";
import { Message } from "../ui/Message";
import { Page } from "../ui/Page";
import { Credits } from "./Credits";
import { useUsageFilters, type Filters } from "./filters";
import { useQuotas } from "./quota";
import { Quotas } from "./Quotas";
import { rangeOfDays, rangeOfInstants, recentRange, type Range } from "./range";
import { Reservations } from "./Reservations";
import { UsageFilters } from "./UsageFilters";
import { UsageReport } from "./UsageReport";

export function UsagePage() {
  const { can } = useWorkspace();
  const filters = useUsageFilters();
  const quotas = useQuotas();
  const problem = problemWith(filters);
  const range = problem ? undefined : rangeOf(filters, quotas.data?.workspace);
  return (
    <Page title="Usage" description="How much of the plan is left, and who used what.">
      <Quotas result={quotas} />
      {can("MANAGE_SETTINGS") && <Reservations />}
      <Credits quotas={quotas.data?.workspace?.quotas} />
      <UsageFilters filters={filters} range={range} />
      {range && <UsageReport range={range} filters={filters} />}
      {problem && (
        <div className="card" role="alert">
          <Message icon={CalendarRange} level={2} title="Choose another range">
            {problem}
          </Message>
        </div>
      )}
    </Page>
  );
}

function problemWith({ period, firstDay, lastDay }: Filters): string | undefined {
  if (period !== "custom") return undefined;
  if (!isDay(firstDay) || !isDay(lastDay)) return "Give a first and a last day, with years of four digits.";
  return firstDay > lastDay ? "The first day is after the last." : undefined;
}

function rangeOf(filters: Filters, workspace?: QuotasQuery["workspace"]): Range | undefined {
  const { period, firstDay, lastDay, clock } = filters;
  if (period === "billing" || period === "previous-billing") {
    const instants = period === "billing" ? workspace?.billingPeriod : workspace?.previousBillingPeriod;
    return instants && rangeOfInstants(instants.start, instants.end, clock.zone);
  }
  return period === "custom" ? rangeOfDays(firstDay, lastDay, clock.zone) : recentRange(period, clock.zone);
}
