import { featureName } from "../featureName";
import { counted, formatExact, formatTime, inWords } from "../format";

type Values = Record<string, unknown> | null | undefined;
type MeterName = (eventType: string) => string;

const isLimit = (value: unknown): value is { eventType: string; limit: number } =>
  typeof value === "object" && value !== null && "eventType" in value && "limit" in value;

function show(key: string, value: unknown, meterName: MeterName): string {
  if (value === null || value === undefined) return "none";
  if (Array.isArray(value)) return value.map((item) => show(key, item, meterName)).join(", ") || "none";
  if (isLimit(value)) return `${meterName(value.eventType)}: ${formatExact(value.limit)}`;
  if (typeof value === "number") return formatExact(value);
  if (typeof value !== "string") return JSON.stringify(value);
  if (key === "role" || key === "status") return inWords(value);
  if (key === "eventType") return meterName(value);
  if (key === "features") return featureName(value);
  return /(At|End|Start|^from|^to)$/.test(key) && !Number.isNaN(Date.parse(value)) ? formatTime(value) : value;
}

/**
 * Describes an audit event's subject: a line for each value, with an arrow where it changed,
 * and a summary that tells which subject it was.
 */
export function describeDetails(action: string, details: Record<string, unknown>, meterName: MeterName) {
  const { before, after } = details as { before?: Values; after?: Values };
  const keys = Object.keys({ ...before, ...after });
  const shown = (values: Values, key: string) => show(key, values?.[key], meterName);
  const history = (key: string) =>
    [...new Set([before, after].flatMap((values) => (values ? shown(values, key) : [])))].join(" → ");

  function summarize(): string[] {
    switch (action) {
      case "credit.granted":
        return [`${history("eventType")}: ${history("quantity")}`, shown(after, "note")];
      case "credit.revoked":
        return [`${history("eventType")}: ${shown(before, "remaining")} taken back`, shown(after, "note")];
      case "reservation.released":
        return [`${history("eventType")}: ${history("quantity")} freed`];
      case "usage.voided":
        return [
          `${history("eventType")}: ${history("quantity")} taken back, in ${counted(Number(after?.events), "event")}`,
          shown(after, "reason"),
        ];
      case "overage_limit.changed":
        return [`${history("eventType")}: ${history("limit")}`];
      case "plan_override.changed":
        if (!after) return ["Removed, so the plan's own terms apply"];
        return [
          typeof after.seats === "number" ? counted(after.seats, "seat") : "none",
          shown(after, "limits"),
          shown(after, "features"),
        ];
      default:
        return [];
    }
  }

  const parts = summarize().filter((part) => part !== "none");
  const naming = ["name", "email", "planId", "role", "status"].filter((key) => keys.includes(key));
  return {
    summary: (parts.length > 0 ? parts : naming.map(history)).join(" · "),
    lines: keys.map((key) => `${inWords(key).replace(/ id$/, " ID")}: ${history(key)}`),
  };
}
