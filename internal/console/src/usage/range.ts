import { parseAbsolute, parseDate, startOfMonth, toCalendarDate } from "@internationalized/date";
import { addDays } from "../days";

export const periods = [
  { value: "billing", label: "Billing period" },
  { value: "previous-billing", label: "Previous billing period" },
  { value: "7d", label: "Last 7 days" },
  { value: "30d", label: "Last 30 days" },
  { value: "90d", label: "Last 90 days" },
  { value: "last-month", label: "Last month" },
  { value: "12m", label: "Last 12 months" },
  { value: "custom", label: "Custom" },
] as const;

export type Period = (typeof periods)[number]["value"];

export interface Range {
  /** Instants, as the API takes them: `from` is included and `to` is not. */
  from: string;
  to: string;
  /** The days that these touch in the zone. */
  first: string;
  last: string;
  zone: string;
}

export const dayIn = (zone: string, instant: string | number) =>
  toCalendarDate(parseAbsolute(new Date(instant).toISOString(), zone)).toString();

/** A billing period keeps its own instants, so that its totals are those of the quotas. */
export function rangeOfInstants(from: string, to: string, zone: string): Range {
  return { from, to, first: dayIn(zone, from), last: dayIn(zone, Date.parse(to) - 1), zone };
}

/** The API limits how many months a series may span, and these keep the chart within that. */
const [earliestDay, latestDay] = ["1900-01-01", "2199-12-31"];
const clamp = (day: string) => (day < earliestDay ? earliestDay : day > latestDay ? latestDay : day);

export function rangeOfDays(firstDay: string, lastDay: string, zone: string): Range {
  const [first, last] = [clamp(firstDay), clamp(lastDay)];
  const startOf = (day: string) => parseDate(day).toDate(zone).toISOString();
  return { from: startOf(first), to: startOf(addDays(last, 1)), first, last, zone };
}

export function recentRange(
  period: Exclude<Period, "billing" | "previous-billing" | "custom">,
  zone: string,
  now = Date.now(),
): Range {
  const today = dayIn(zone, now);
  const monthStart = (monthsAgo: number) => startOfMonth(parseDate(today)).subtract({ months: monthsAgo }).toString();
  if (period === "last-month") return rangeOfDays(monthStart(1), addDays(monthStart(0), -1), zone);
  if (period === "12m") return rangeOfDays(monthStart(11), today, zone);
  return rangeOfDays(addDays(today, 1 - parseInt(period)), today, zone);
}

/** How much of a range has passed. At least a day, so that an average is not blown up from the first few minutes. */
export function daysPassed({ from, to }: Range, now = Date.now()): number {
  return Math.max((Math.min(Date.parse(to), now) - Date.parse(from)) / 86_400_000, 1);
}

const dayRanges = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });

export const formatDays = (first: string, last: string) => dayRanges.formatRange(new Date(first), new Date(last));

/** Gives the times of day too, where the range does not run from midnight to midnight. */
export function formatRange({ from, to, first, last, zone }: Range): string {
  const days = rangeOfDays(first, last, zone);
  if (Date.parse(days.from) === Date.parse(from) && Date.parse(days.to) === Date.parse(to)) {
    return formatDays(first, last);
  }
  const times = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short", timeZone: zone });
  return times.formatRange(new Date(from), new Date(to));
}
