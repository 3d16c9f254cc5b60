/** Edits of a calendar. They are kept apart from it, so that they still apply after a colleague has changed it. */

import { type CalendarOwner, calendarChange, calendarOf, type Hours, type Period } from "../daemon/calendars";
import { type Change, changeFrom } from "../daemon/change";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { holidayInWords, periodInWords, shiftsInWords } from "../words/settings";
import { someOf } from "../words/text";
import { readDate, type Units } from "../words/units";
import { readShifts } from "./shifts";

/** A holiday as it is typed: its first and last date. With an empty `last`, it is one day. */
export interface Days {
  first: string;
  last: string;
}

/** Overtime or downtime as it is typed. With an empty `last` date, an end at or before the start is on the next day. */
export interface Stretch {
  date: string;
  from: string;
  to: string;
  last: string;
}

/** What has been typed. */
export interface Additions {
  /** `over` is what the calendar had when the typing began, to notice if a colleague changes it meanwhile. */
  shifts?: { typed: Hours[]; over: Hours[] };
  holidays: Days[];
  overtime: Stretch[];
  downtime: Stretch[];
}

interface Removals {
  holidays: string[];
  overtime: Period[];
  downtime: Period[];
}

export const NO_ADDITIONS: Additions = { holidays: [], overtime: [], downtime: [] };
export const NO_REMOVALS: Removals = { holidays: [], overtime: [], downtime: [] };

const LONGEST_HOLIDAY = 366;

export function withoutPeriods(periods: Period[], removed: Period[]): Period[] {
  return periods.filter((period) => !removed.some(({ start, end }) => start === period.start && end === period.end));
}

export function readDraft(owner: CalendarOwner, added: Additions, removed: Removals, units: Units): Change {
  const shifts = added.shifts && readShifts(added.shifts.typed);
  const holidays = added.holidays.flatMap(readDays);
  const overtime = added.overtime.map((stretch) => readStretch(stretch, units));
  const downtime = added.downtime.map((stretch) => readStretch(stretch, units));
  return changeFrom([owner, added, removed], (instance) => {
    const now = calendarOf(instance, owner);
    const keptHolidays = now.holidays.filter((date) => !removed.holidays.includes(date));
    const parts = {
      shifts: shifts ?? now.shifts,
      holidays: [...new Set([...keptHolidays, ...holidays])].sort(),
      overtime: [...withoutPeriods(now.overtime, [...removed.overtime, ...overtime]), ...overtime],
      downtime: [...withoutPeriods(now.downtime, [...removed.downtime, ...downtime]), ...downtime],
    };
    return calendarChange(instance, owner, parts, lossOf(instance, owner, added, removed, units));
  });
}

function lossOf(instance: Instance, owner: CalendarOwner, added: Additions, removed: Removals, units: Units): string {
  const gone = [
    ...removed.holidays.map((date) => `the holiday ${holidayInWords(date)}`),
    ...removed.overtime.map((period) => `the overtime ${periodInWords(period, units)}`),
    ...removed.downtime.map((period) => `the downtime ${periodInWords(period, units)}`),
  ];
  const shifts = shiftsInWords(calendarOf(instance, owner).shifts);
  const sentences: string[] = [];
  if (gone.length > 0) sentences.push(`This removes ${someOf(gone)}.`);
  if (added.shifts && shiftsInWords(added.shifts.over) !== shifts) {
    sentences.push(`Someone else has changed the shifts to ${shifts || "none"} meanwhile. Yours would replace them.`);
  }
  return sentences.join(" ");
}

function readDays({ first, last }: Days): string[] {
  if (!first) throw new RangeError("give each new holiday its first day");
  const start = readDate(first);
  const length = start.until(readDate(last || first)).days + 1;
  if (length < 1) throw new RangeError("a holiday's last day is before its first");
  if (length > LONGEST_HOLIDAY) throw new RangeError("a holiday may last up to a year");
  return Array.from({ length }, (_, days) => start.add({ days }).toString());
}

function readStretch({ date, from, to, last }: Stretch, units: Units): Period {
  if (!date || !from || !to) throw new RangeError("give each new overtime or downtime a date, a start and an end");
  const start = units.readTime({ date, time: from });
  const days = to <= from ? 1 : 0;
  const lastDay = last || readDate(date).add({ days }).toString();
  const end = units.readTime({ date: lastDay, time: to });
  if (end <= start) throw new RangeError("an overtime or downtime ends before it begins");
  return { start: BigInt(start), end: BigInt(end) };
}
