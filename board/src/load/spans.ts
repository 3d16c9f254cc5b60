/** Local days and weeks, and the work and the capacity that each has. */

import type { Temporal } from "temporal-polyfill";
import type { Period } from "../daemon/calendars";
import { isLate, type Plan, rowAt } from "../daemon/plan";
import { backAt } from "../words/machines";
import { dayOf, instant, local, MONTHS, NO_DEADLINE } from "../words/units";
import { firstWhere } from "./working-time";

export type SpanKind = "day" | "week";

/** One day or week. A due date that equals `end` belongs to it, since a date alone is the end of that day. */
export interface Span {
  name: string;
  kind: SpanKind;
  first: Temporal.PlainDateTime;
  start: number;
  end: number;
}

export function spanFrom(first: Temporal.PlainDateTime, kind: SpanKind, zone: string): Span {
  const end = instant(first.add({ days: kind === "day" ? 1 : 7 }), zone);
  const name = kind === "day" ? dayOf(first) : `Week ${first.weekOfYear}, ${first.day} ${MONTHS[first.month - 1]}`;
  return { name: `${name} ${first.year}`, kind, first, start: instant(first, zone), end };
}

/** So many days or weeks, from the one that holds the clock or `skipped` after it. Weeks begin on Monday. */
export function spansFrom(clock: number, kind: SpanKind, length: number, zone: string, skipped = 0): Span[] {
  const today = local(clock, zone).withPlainTime();
  const first = kind === "day" ? today : today.subtract({ days: today.dayOfWeek - 1 });
  const spans = Array.from({ length }, (_, at) => spanFrom(first.add({ [`${kind}s`]: skipped + at }), kind, zone));
  return spans.filter(({ start }) => start < NO_DEADLINE);
}

/** How much of the time from `from` to `to` these periods take. They do not overlap. */
export function overlap(periods: Period[], from: number, to: number): number {
  const within = ({ start, end }: Period): number => Math.min(to, Number(end)) - Math.max(from, Number(start));
  return periods.reduce((sum, period) => sum + Math.max(0, within(period)), 0);
}

/** Some jobs: how many there are, and in `onTime` and `late` their work in seconds of working time. */
export interface Work {
  jobs: number;
  lateJobs: number;
  onTime: number;
  late: number;
}

export interface SpanLoad extends Work {
  span: Span;
  /** The working time that all machines have in the span, from the clock on. */
  capacity: number;
  /** The capacity of the spans up to this one, less all work that is due by its end. */
  balance: number;
}

export interface Loads {
  /** Due before the clock, or before the first span. */
  earlier: Work;
  spans: SpanLoad[];
  /** Due after the last span, or never. */
  later: Work;
}

/** Work counts where it is due, and a running job with what is left of it. `closed` covers all of `spans`. */
export function loadsOf(plan: Plan, spans: Span[], closed: Period[]): Loads {
  const { machines, clock } = plan.instance;
  const now = Number(clock);
  const open = (from: number, to: number): number => Math.max(0, to - from - overlap(closed, from, to));
  const noWork = (): Work => ({ jobs: 0, lateJobs: 0, onTime: 0, late: 0 });
  const freeFrom = machines.map((machine) => backAt(machine, clock) ?? now);
  const loads: Loads = {
    earlier: noWork(),
    spans: spans.map((span) => {
      const capacity = freeFrom.reduce((sum, free) => sum + open(Math.max(span.start, free), span.end), 0);
      return { ...noWork(), span, capacity, balance: 0 };
    }),
    later: noWork(),
  };
  const earliestInSpans = Math.max(now, (spans[0]?.start ?? now) + 1);
  const workDueAt = (due: number): Work => {
    if (due < earliestInSpans) return loads.earlier;
    const at = firstWhere(loads.spans, ({ span }) => span.end >= due);
    return loads.spans[at] ?? loads.later;
  };
  for (let at = 0; at < plan.ids.length; at++) {
    const row = rowAt(plan, at);
    const work = workDueAt(row.due);
    const left = row.kind === "running" ? Math.min(row.takes, open(now, row.finish)) : row.takes;
    work.jobs++;
    if (isLate(row)) {
      work.lateJobs++;
      work.late += left;
    } else {
      work.onTime += left;
    }
  }
  let balance = -total(loads.earlier);
  for (const load of loads.spans) {
    balance += load.capacity - total(load);
    load.balance = balance;
  }
  return loads;
}

export function total({ onTime, late }: Work): number {
  return onTime + late;
}
