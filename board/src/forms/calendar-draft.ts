/** A calendar while it is being edited, and the write that it comes to. */

import { Temporal } from "temporal-polyfill";
import { type Change, calendarChange, type Period } from "../daemon/change";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { readDate, type Units } from "../words/units";
import { type Hours, readShifts } from "./shifts";

/** Dates, both included. Without `last`, it is one day. */
export interface Days {
  first: string;
  last: string;
}

/** A date and times of day. An end at or before the start is on the next day. */
export interface Stretch {
  date: string;
  from: string;
  to: string;
}

/** The entries that are kept from the calendar, and the new ones as their fields hold them. */
export interface Draft {
  /** As it was at the first edit. */
  base: Instance;
  shifts: Hours[];
  holidays: string[];
  overtime: Period[];
  downtime: Period[];
  newHolidays: Days[];
  newOvertime: Stretch[];
  newDowntime: Stretch[];
}

const LONGEST_HOLIDAY = 366;

export function toDraft(base: Instance): Draft {
  const { shifts = [], holidays = [], overtime = [], downtime = [] } = base.calendar ?? {};
  return { base, shifts, holidays, overtime, downtime, newHolidays: [], newOvertime: [], newDowntime: [] };
}

export function readDraft(draft: Draft, units: Units): Change {
  const read = (stretch: Stretch): Period => readStretch(stretch, units);
  return calendarChange(draft.base, {
    shifts: readShifts(draft.shifts),
    holidays: [...new Set([...draft.holidays, ...draft.newHolidays.flatMap(readDays)])].sort(),
    overtime: [...draft.overtime, ...draft.newOvertime.map(read)],
    downtime: [...draft.downtime, ...draft.newDowntime.map(read)],
  });
}

function readDays({ first, last }: Days): string[] {
  if (!first) throw new RangeError("give each new holiday its first day");
  const start = readDate(first);
  const length = start.until(readDate(last || first)).days + 1;
  if (length < 1) throw new RangeError("a holiday's last day is before its first");
  if (length > LONGEST_HOLIDAY) throw new RangeError("a holiday may last up to a year");
  return Array.from({ length }, (_, days) => start.add({ days }).toString());
}

function readStretch({ date, from, to }: Stretch, units: Units): Period {
  if (!date || !from || !to) throw new RangeError("give each new overtime or downtime a date, a start and an end");
  const start = units.readTime({ date, time: from });
  const lastDay = Temporal.PlainDate.from(date).add({ days: to <= from ? 1 : 0 });
  return { start: BigInt(start), end: BigInt(units.readTime({ date: lastDay.toString(), time: to })) };
}
