/** Measuring working time between closed periods. */

import type { Period } from "../daemon/calendars";

/** The working time from one moment to another. */
export type WorkBetween = (from: number, to: number) => number;

/** Indexes closed periods, so that each measurement is a bisection. They must be in order and must not overlap. */
export function workingTime(closed: Period[]): WorkBetween {
  const periods: { start: number; end: number; closedBefore: number }[] = [];
  let closedBefore = 0;
  for (const { start, end } of closed) {
    periods.push({ start: Number(start), end: Number(end), closedBefore });
    closedBefore += Number(end - start);
  }
  const closedUntil = (time: number): number => {
    const last = periods[firstWhere(periods, ({ start }) => start >= time) - 1];
    return last ? last.closedBefore + Math.min(time, last.end) - last.start : 0;
  };
  return (from, to) => (to > from ? to - from - (closedUntil(to) - closedUntil(from)) : 0);
}

/** The index of the first item that passes, or the length if none does. It bisects, so all later ones must pass. */
export function firstWhere<T>(items: T[], passes: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}
