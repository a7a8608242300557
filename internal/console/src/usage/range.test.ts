import { expect, test } from "vitest";
import { isDay } from "../days";
import { daysPassed, rangeOfDays, rangeOfInstants, recentRange } from "./range";
import { splitPoint } from "./splitPoint";

test("a day without a midnight starts at its first instant", () => {
  expect(rangeOfDays("2026-09-06", "2026-09-06", "America/Santiago")).toMatchObject({
    from: "2026-09-06T04:00:00.000Z",
    to: "2026-09-07T03:00:00.000Z",
  });
});

test.each([
  ["UTC", "2026-03-01", "2026-03-31"],
  ["America/New_York", "2026-02-28", "2026-03-31"],
  ["Asia/Kathmandu", "2026-03-01", "2026-04-01"],
])("a billing period keeps its instants in %s", (zone, first, last) => {
  const [from, to] = ["2026-03-01T00:00:00Z", "2026-04-01T00:00:00Z"];
  expect(rangeOfInstants(from, to, zone)).toEqual({ from, to, first, last, zone });
});

test.each([
  ["7d", "2026-02-23", "2026-03-01"],
  ["last-month", "2026-02-01", "2026-02-28"],
  ["12m", "2025-04-01", "2026-03-01"],
] as const)("the period %s counts from the zone's own today", (period, first, last) => {
  expect(recentRange(period, "Asia/Tokyo", Date.parse("2026-02-28T20:00:00Z"))).toMatchObject({ first, last });
});

test.each([
  ["is over", "2026-05-01T00:00Z", 31],
  ["is under way", "2026-03-11T12:00Z", 10.5],
  ["has just begun", "2026-03-01T00:05Z", 1],
  ["lies ahead", "2026-01-01T00:00Z", 1],
])("an average counts the days that have passed of a range that %s", (_, now, days) => {
  expect(daysPassed(rangeOfDays("2026-03-01", "2026-03-31", "UTC"), Date.parse(now))).toBe(days);
});

test("only a whole, real date is a day", () => {
  expect(["2024-02-29", "2026-02-29", "2026-13-01", "0202-01-01", "2026-1-1", ""].filter(isDay)).toEqual([
    "2024-02-29",
  ]);
});

test.each([
  ["2026-01-10T05:00Z", "2026-12-20T05:00Z", "2026-07-01T00:00:00.000Z"],
  ["2026-01-01T00:00Z", "2026-02-02T00:00Z", "2026-02-01T00:00:00.000Z"],
  ["2026-01-01T00:00Z", "2026-02-01T00:00Z", "2026-01-16T00:00:00.000Z"],
  ["2026-01-05T00:00Z", "2026-01-06T00:00Z", "2026-01-05T12:00:00.000Z"],
  ["2026-01-05T00:00Z", "2026-01-05T01:00Z", undefined],
])("%s to %s splits at %s", (from, to, point) => {
  expect(splitPoint(from, to)).toBe(point);
});
