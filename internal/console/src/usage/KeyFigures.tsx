import { useData } from "../api/useData";
import { counted, formatNumber } from "../format";
import { graphql } from "../gql";
import { Amount } from "../ui/Amount";
import { Loaded } from "../ui/Loaded";
import type { Measure, Scope } from "./filters";
import { daysPassed, type Range } from "./range";

const UsageKeyFigures = graphql(`
  query UsageKeyFigures($id: ID!, $from: DateTime!, $to: DateTime!, $userId: ID, $eventType: String!) {
    workspace(id: $id) {
      usage(from: $from, to: $to, userId: $userId, eventType: $eventType) {
        events
        quantity
        uniqueUsers
      }
      ofAnyType: usage(from: $from, to: $to, userId: $userId) {
        uniqueUsers
      }
    }
  }
`);

interface Props {
  scope: Scope;
  range: Range;
  eventType: string;
  measure: Measure;
}

/** One event type's average for a day, and how many members used it. */
export function KeyFigures({ scope, range, eventType, measure }: Props) {
  const result = useData(UsageKeyFigures, { ...scope, eventType });
  const { usage, ofAnyType } = result.data?.workspace ?? {};
  const days = daysPassed(range);
  return (
    <div className="card-body">
      <Loaded result={result} value={usage && ofAnyType && { ...usage, activeAtAll: ofAnyType.uniqueUsers }}>
        {(figures) => (
          <dl className="key-figures">
            <div>
              <dt className="muted small">Average a day</dt>
              <dd>
                <strong>
                  <Average value={figures[measure] / days} />
                </strong>{" "}
                <span className="muted small">over {counted(Math.round(days * 10) / 10, "day")}</span>
              </dd>
            </div>
            {!scope.userId && (
              <div>
                <dt className="muted small">Active members</dt>
                <dd>
                  <strong>{formatNumber(figures.uniqueUsers)}</strong>
                  {figures.activeAtAll > figures.uniqueUsers && (
                    <span className="muted small"> of {formatNumber(figures.activeAtAll)} with any usage</span>
                  )}
                </dd>
              </div>
            )}
          </dl>
        )}
      </Loaded>
    </div>
  );
}

function Average({ value }: { value: number }) {
  if (value > 0 && value < 0.1) return `<${formatNumber(0.1)}`;
  return value < 100 ? formatNumber(value) : <Amount value={Math.round(value)} />;
}
