/** Writing and reading an instance's numbers: ticks, or seconds in its time zone and never the browser's. */

import { Temporal } from "temporal-polyfill";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";

export const DAY = 24 * 3600;
/** The last time that there is. As a due date, it stands for none. */
export const NO_DEADLINE = 32_503_679_999;
export const WEEKDAYS = "Mon Tue Wed Thu Fri Sat Sun".split(" ");
export const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** What a time field holds. With ticks, `time` is the number and `date` is unused. */
export interface Entered {
  date: string;
  time: string;
}

/** What a date or time field holds while the browser cannot read it. The browser itself calls that empty. */
export const INCOMPLETE = "incomplete";

/** Thrown for the text of a single field. That field shows the message, so the form only points to the field. */
export class Unreadable extends RangeError {}

/** The readers throw an `Unreadable` that says what to write instead. */
export interface Units {
  /** Undefined for ticks. */
  readonly zone: string | undefined;
  /** For people: the zone's name, or "ticks". */
  readonly name: string;
  /** Exact: with seconds, if there are any. */
  time(time: number): string;
  /** Like `time`, but midnight is 24:00 of the day that it ends. */
  deadline(time: number): string;
  /** `time` and `deadline` without the seconds, for times that slide with the clock. */
  timeToMinute(time: number | bigint): string;
  deadlineToMinute(time: number | bigint): string;
  /** Working time. */
  duration(duration: number): string;
  /** Time by the wall clock, in which a day is 24 hours. */
  elapsed(elapsed: number): string;
  /** To the minute, for times that slide with the clock. */
  round(time: number, way: "floor" | "ceil"): number;
  readDuration(text: string): number;
  readElapsed(text: string): number;
  /** A date alone is the end of that day, and a time alone is on the clock's day. */
  readTime(entered: Entered): number;
  /** The first time from `time` on that a field can hold. */
  enter(time: number): Entered;
}

/** A date has its year if that is not the clock's, or `withYears` is set. */
export function unitsOf({ timeZone, clock }: Pick<Instance, "timeZone" | "clock">, withYears = false): Units {
  if (!timeZone) return TICKS;
  try {
    return new Zoned(timeZone, timeZone, Number(clock), withYears);
  } catch {
    return new Zoned("UTC", `UTC, as this browser does not know ${timeZone}`, Number(clock), withYears);
  }
}

/** A delay at a glance: the longer it is, the coarser. It is never less than it really is. */
export function roughly(elapsed: number, units: Units): string {
  if (!units.zone) return units.elapsed(elapsed);
  let precision = 60;
  if (elapsed >= 10 * DAY) precision = DAY;
  else if (elapsed >= DAY) precision = 3600;
  return units.elapsed(Math.ceil(elapsed / precision) * precision);
}

/** Removes the date of the clock's day from a text, for pages that are about that day. */
export function withoutToday(text: string, clock: bigint, units: Units): string {
  if (!units.zone) return text;
  const today = units.time(Number(clock)).replace(/[\d:]+$/, "");
  return text.replaceAll(today, "");
}

export function readTicks(text: string): number {
  if (/^-?\d+$/.test(text.trim()) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new Unreadable(`"${text}" is not a whole number of ticks within ±10^15`);
}

const TICKS: Units = {
  zone: undefined,
  name: "ticks",
  time: String,
  deadline: String,
  timeToMinute: String,
  deadlineToMinute: String,
  duration: String,
  elapsed: String,
  round: (time) => time,
  readDuration: readTicks,
  readElapsed: readTicks,
  readTime: ({ time }) => readTicks(time),
  enter: (time) => ({ date: "", time: String(time) }),
};

export function local(time: number, zone: string): Temporal.PlainDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Math.floor(time) * 1000)
    .toZonedDateTimeISO(zone)
    .toPlainDateTime();
}

/** A wall time that a clock change skips moves on by the gap; one that it repeats means the first. */
export function instant(wall: Temporal.PlainDateTime, zone: string): number {
  return wall.toZonedDateTime(zone).epochMilliseconds / 1000;
}

export function dayOf(wall: Temporal.PlainDateTime | Temporal.PlainDate): string {
  return `${WEEKDAYS[wall.dayOfWeek - 1]} ${wall.day} ${MONTHS[wall.month - 1]}`;
}

export function timeOfDay({ hour, minute, second }: Temporal.PlainDateTime): string {
  return (second ? [hour, minute, second] : [hour, minute]).map((part) => String(part).padStart(2, "0")).join(":");
}

/** Reads the text of a date field. */
export function readDate(date: string): Temporal.PlainDate {
  if (date === INCOMPLETE) throw new Unreadable("this date is incomplete, or there is no such day");
  if (/^(19[7-9]|2\d\d)\d-/.test(date)) return Temporal.PlainDate.from(date);
  throw new Unreadable("the year must have four digits, from 1970 to 2999");
}

/** Reads the text of a field for a time of day. */
export function readTimeOfDay(time: string): string {
  if (time === INCOMPLETE) throw new Unreadable("this time is incomplete");
  return time;
}

const AMOUNT = String.raw`(\d+(?:[.,]\d+)?)\s*`;
const SPELLED = new RegExp(
  `^(?:${AMOUNT}h(?:(?:ou)?rs?)?\\s*)?(?:${AMOUNT}m(?:in(?:ute)?s?)?\\s*)?(?:${AMOUNT}s(?:ec(?:ond)?s?)?)?$`,
);
const CLOCK_FACE = /^(\d+):([0-5]\d)(?::([0-5]\d))?$/;

class Zoned implements Units {
  private readonly now: Temporal.PlainDateTime;

  constructor(
    readonly zone: string,
    readonly name: string,
    clock: number,
    private readonly withYears: boolean,
  ) {
    this.now = local(clock, zone);
  }

  time(time: number): string {
    const wall = local(time, this.zone);
    return `${this.day(wall)} ${timeOfDay(wall)}`;
  }

  deadline(time: number): string {
    if (time === NO_DEADLINE) return "none";
    const text = this.time(time);
    return text.endsWith(" 00:00") ? `${this.day(local(time - 1, this.zone))} 24:00` : text;
  }

  timeToMinute(time: number | bigint): string {
    return this.time(this.round(Number(time), "floor"));
  }

  deadlineToMinute(time: number | bigint): string {
    return this.deadline(this.round(Number(time), "floor"));
  }

  private day(wall: Temporal.PlainDateTime): string {
    return wall.year === this.now.year && !this.withYears ? dayOf(wall) : `${dayOf(wall)} ${wall.year}`;
  }

  /** There are no days, since a working day has no one length. */
  duration(duration: number): string {
    const parts = { h: Math.floor(duration / 3600), m: Math.floor(duration / 60) % 60, s: duration % 60 };
    const written = Object.entries(parts).map(([unit, amount]) => (amount ? amount + unit : ""));
    return written.join("") || "0m";
  }

  elapsed(elapsed: number): string {
    if (elapsed < 0) return `-${this.elapsed(-elapsed)}`;
    const days = Math.floor(elapsed / DAY);
    const rest = elapsed % DAY;
    if (days === 0) return this.duration(rest);
    return rest > 0 ? `${days}d${this.duration(rest)}` : `${days}d`;
  }

  round(time: number, way: "floor" | "ceil"): number {
    return Math[way](time / 60) * 60;
  }

  readDuration(text: string): number {
    const written = text.trim().toLowerCase();
    if (written === "0") return 0;
    const parts = written ? (CLOCK_FACE.exec(written) ?? SPELLED.exec(written)) : null;
    const part = (at: number): number => Number(parts?.[at]?.replace(",", ".") ?? 0);
    const seconds = Math.round(part(1) * 3600 + part(2) * 60 + part(3));
    if (parts && Number.isSafeInteger(seconds)) return seconds;
    throw new Unreadable(`"${text}" is not a duration such as 1h30m, 90min or 1:30`);
  }

  readElapsed(text: string): number {
    const [, days, rest] = /^\s*(\d{1,5})\s*d(?:ays?)?(.*)$/i.exec(text) ?? [];
    return days ? Number(days) * DAY + this.readDuration(rest?.trim() || "0") : this.readDuration(text);
  }

  readTime({ date, time }: Entered): number {
    const day = date ? readDate(date) : this.now.toPlainDate();
    const wall = time ? day.toPlainDateTime(readTimeOfDay(time)) : day.add({ days: 1 }).toPlainDateTime();
    return instant(wall, this.zone);
  }

  enter(time: number): Entered {
    // Within an hour that a clock change repeats, a field can only name the first pass.
    for (let minute = this.round(time, "ceil"); ; minute += 60) {
      const wall = local(minute, this.zone);
      if (instant(wall, this.zone) >= time) return { date: wall.toPlainDate().toString(), time: timeOfDay(wall) };
    }
  }
}
