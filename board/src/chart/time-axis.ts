/** A time axis on which nights and weekends are narrow, so that a bar is about as long as its work. */

import type { Period } from "../daemon/calendars";
import { workingTime } from "../load/working-time";
import type { Viewport } from "./axis";

/** Closed time keeps this share of its width. */
const CLOSED_SHARE = 0.02;

/** Turns a time into a position on the axis, and back. Both functions are strictly increasing. */
export interface TimeAxis {
  position(time: number): number;
  time(position: number): number;
}

export const LINEAR: TimeAxis = { position: (time) => time, time: (position) => position };

/** The time that lies in both lists, each of which is in order. */
function common(one: Period[], other: Period[]): Period[] {
  const both: Period[] = [];
  let i = 0;
  let j = 0;
  while (i < one.length && j < other.length) {
    const a = one[i] as Period;
    const b = other[j] as Period;
    const start = Math.max(Number(a.start), Number(b.start));
    const end = Math.min(Number(a.end), Number(b.end));
    if (start < end) both.push({ start: BigInt(start), end: BigInt(end) });
    if (a.end <= b.end) i++;
    else j++;
  }
  return both;
}

/** An axis that compresses the time in which all of these calendars are closed. */
export function compressedAxis(calendars: Period[][]): TimeAxis {
  const closed = calendars.length > 0 ? calendars.reduce(common) : [];
  if (closed.length === 0) return LINEAR;
  const origin = Number(closed[0]?.start);
  const open = workingTime(closed);
  const position = (time: number): number => {
    if (time <= origin) return time;
    return origin + CLOSED_SHARE * (time - origin) + (1 - CLOSED_SHARE) * open(origin, time);
  };
  // The inverse of `position`, by bisection.
  const time = (wanted: number): number => {
    if (wanted <= origin) return wanted;
    let early = wanted;
    let late = origin + (wanted - origin) / CLOSED_SHARE;
    while (late - early > 0.01) {
      const middle = (early + late) / 2;
      if (position(middle) < wanted) early = middle;
      else late = middle;
    }
    return late;
  };
  return { position, time };
}

/** Turns a view in times into the same view in positions on the axis. */
export function toPositions({ from, span }: Viewport, { position }: TimeAxis): Viewport {
  return { from: position(from), span: position(from + span) - position(from) };
}

export function toTimes({ from, span }: Viewport, { time }: TimeAxis): Viewport {
  return { from: time(from), span: time(from + span) - time(from) };
}
