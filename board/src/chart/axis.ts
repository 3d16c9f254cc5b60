/** The stretch of time that the chart shows, and the marks along it. */

import type { Temporal } from "temporal-polyfill";
import type { Row } from "../daemon/plan";
import { DAY, dayOf, instant, local, MONTHS, timeOfDay, type Units, WEEKDAYS } from "../words/units";

export interface Viewport {
  from: number;
  span: number;
}

export interface Mark {
  time: number;
  label: string;
  major: boolean;
}

const HOUR = 3600;
const YEAR_3000 = 32_503_680_000;
const LIMITS_IN_SECONDS = { minSpan: 10 * 60, first: -DAY, last: YEAR_3000 + DAY };
const LIMITS_IN_TICKS = { minSpan: 5, first: -2e15, last: 2 ** 53 };

/** Keeps a view within the times that an instance can have. */
export function confine({ from, span }: Viewport, units: Units): Viewport {
  const { minSpan, first, last } = units.zone ? LIMITS_IN_SECONDS : LIMITS_IN_TICKS;
  const length = Math.min(Math.max(span, minSpan), last - first);
  return { from: Math.min(Math.max(from, first), last - length), span: length };
}

/** Zooms by `factor`, keeping in place what is at `pivot`: 0 is the left edge and 1 the right. */
export function zoom(view: Viewport, factor: number, pivot: number, units: Units): Viewport {
  const { span } = confine({ ...view, span: view.span * factor }, units);
  return confine({ from: view.from + (view.span - span) * pivot, span }, units);
}

/** Pans a view to shortly before the first of this work, unless some of the work is in sight already. */
export function reveal(view: Viewport, work: Pick<Row, "start" | "finish">[], units: Units): Viewport {
  const [first] = work;
  const isInSight = work.some(({ start, finish }) => finish > view.from && start < view.from + view.span);
  return !first || isInSight ? view : confine({ ...view, from: first.start - view.span / 4 }, units);
}

/** A view of these rows, with the clock and their due dates unless those are far off. */
export function fit(rows: Pick<Row, "start" | "finish" | "due">[], clock: number, units: Units): Viewport {
  const times = rows.length > 0 ? rows.flatMap((row) => [row.start, row.finish]) : [clock];
  const start = Math.min(...times);
  const finish = Math.max(...times);
  const reach = Math.max(finish - start, units.zone ? 8 * HOUR : 10);
  const near = [clock, ...rows.map((row) => row.due)].filter((time) => time > start - reach && time < finish + reach);
  const from = Math.min(start, ...near);
  const span = Math.max(Math.max(finish, ...near) - from, reach);
  // The edges snap to a grid, so that the axis does not creep with every small change of the plan.
  const grid = 2 ** Math.floor(Math.log2(span / 16));
  const left = Math.floor(from / grid - 0.5) * grid;
  return confine({ from: left, span: Math.ceil((from + span - left) / grid + 0.5) * grid }, units);
}

/** At most about `most` marks, at round numbers or round local times. */
export function marks(view: Viewport, most: number, units: Units): Mark[] {
  const minGap = view.span / Math.max(most, 1);
  return units.zone ? localMarks(view, minGap, units.zone) : tickMarks(view, minGap);
}

/** The text in the axis's corner: the year, and also the day if no mark names it. */
export function corner({ from, span }: Viewport, inSight: Mark[], { zone }: Units): string {
  if (!zone) return "";
  const first = local(from, zone);
  const last = local(from + span, zone);
  const lacksDay = inSight.length === 0 || (span < 2 * DAY && !inSight.some((mark) => mark.major));
  if (lacksDay) return `${dayOf(first)} ${first.year}`;
  return first.year === last.year ? String(first.year) : `${first.year} to ${last.year}`;
}

function tickMarks({ from, span }: Viewport, minGap: number): Mark[] {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(minGap)));
  const multiple = [1, 2, 5].find((it) => power * it >= minGap) ?? 10;
  const interval = power * multiple;
  const found: Mark[] = [];
  for (let at = 0; at <= Math.ceil(span / interval); at++) {
    const time = (Math.floor(from / interval) + at) * interval;
    found.push({ time, label: String(time), major: false });
  }
  return found;
}

type Unit = "minutes" | "hours" | "days" | "months" | "years";

const INTERVALS: [unit: Unit, seconds: number, amounts: number[]][] = [
  ["minutes", 60, [1, 5, 15, 30]],
  ["hours", HOUR, [1, 2, 3, 6, 12]],
  ["days", DAY, [1, 7]],
  ["months", 30 * DAY, [1, 3]],
  ["years", 365 * DAY, [1, 5, 20, 100]],
];

/** The shortest round interval that lasts at least so many seconds. */
function intervalOfAtLeast(least: number): { unit: Unit; amount: number } {
  for (const [unit, seconds, amounts] of INTERVALS) {
    for (const amount of amounts) {
      if (amount * seconds >= least) return { unit, amount };
    }
  }
  return { unit: "years", amount: 500 };
}

/** A day's label without its month needs only this share of the usual gap between marks. */
const SHORT_LABEL = 0.6;

function localMarks({ from, span }: Viewport, minGap: number, zone: string): Mark[] {
  // Marks a week apart say little, so days are kept for as long as short labels fit.
  const isTight = minGap > DAY && minGap * SHORT_LABEL <= DAY;
  const { unit, amount } = intervalOfAtLeast(isTight ? DAY : minGap);
  const found = new Map<number, Mark>();
  for (let wall = roundDown(local(from, zone), unit, amount); ; wall = wall.add({ [unit]: amount })) {
    const time = instant(wall, zone);
    if (time > from + span) return [...found.values()];
    // A wall time that a clock change skips has the instant of a later mark. The map keeps one mark for both.
    found.set(time, { time, ...caption(local(time, zone), unit, isTight) });
  }
}

function roundDown(wall: Temporal.PlainDateTime, unit: Unit, amount: number): Temporal.PlainDateTime {
  if (unit === "minutes" || unit === "hours") {
    return wall.round({ smallestUnit: unit, roundingIncrement: amount, roundingMode: "floor" });
  }
  const midnight = wall.withPlainTime();
  if (unit === "days") return midnight.subtract({ days: (wall.dayOfWeek - 1) % amount });
  if (unit === "months") return midnight.with({ month: wall.month - ((wall.month - 1) % amount), day: 1 });
  return midnight.with({ year: wall.year - (wall.year % amount), month: 1, day: 1 });
}

function caption(wall: Temporal.PlainDateTime, unit: Unit, isTight: boolean): Omit<Mark, "time"> {
  if (unit === "years") return { label: String(wall.year), major: false };
  if (unit === "months") return { label: `${MONTHS[wall.month - 1]} ${wall.year}`, major: wall.month === 1 };
  if (unit === "days") return { label: isTight ? shortDay(wall) : dayOf(wall), major: wall.dayOfWeek === 1 };
  const time = timeOfDay(wall);
  return time === "00:00" ? { label: dayOf(wall), major: true } : { label: time, major: false };
}

/** Mondays and the first of a month name the month, and other days the weekday. */
function shortDay({ day, dayOfWeek, month }: Temporal.PlainDateTime): string {
  return dayOfWeek === 1 || day === 1 ? `${day} ${MONTHS[month - 1]}` : `${WEEKDAYS[dayOfWeek - 1]} ${day}`;
}
