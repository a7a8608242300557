import { Fragment } from "react";
import { useWorkspace } from "../shell/context";
import { Segments } from "../ui/fields";
import { Card } from "../ui/Page";
import { intervalFor } from "./chartData";
import { groupings, measures, scopeOf, type Filters } from "./filters";
import { KeyFigures } from "./KeyFigures";
import type { Range } from "./range";
import { Ranking } from "./Ranking";
import { UsageOverTime } from "./UsageOverTime";

/** One event type in detail: when it was used, and by whom. */
export function Breakdown({ eventType, range, filters }: { eventType: string; range: Range; filters: Filters }) {
  const { workspace, meterName } = useWorkspace();
  const { grouping, measure } = filters;
  const report = { scope: scopeOf(workspace.id, range, filters.userId), eventType, grouping, measure };
  const description = `${measure === "events" ? "Events" : "Quantity"} by ${intervalFor(range).toLowerCase()}`;
  return (
    <Card
      title={meterName(eventType)}
      description={description}
      actions={
        <>
          <Segments label="Group" value={grouping} options={groupings} onChange={(by) => filters.set({ by })} />
          <Segments
            label="Measure"
            value={measure}
            options={measures}
            onChange={(chosen) => filters.set({ measure: chosen })}
          />
        </>
      }
    >
      <Fragment key={JSON.stringify([report, range.zone])}>
        <KeyFigures {...report} range={range} />
        <UsageOverTime {...report} range={range} label={description} />
        <Ranking {...report} onChooseUser={(member) => filters.set({ member })} />
      </Fragment>
    </Card>
  );
}
