/** What a write changed in the calendars and the set-up: "machine C is back", "holiday Fri 26 Mar". */

import { Temporal } from "temporal-polyfill";
import { nounOf } from "../daemon/plan";
import type {
  Calendar,
  Event,
  Instance,
  Interval,
  Machine,
  Setup,
  Shift,
  WorkCentre,
} from "../generated/dueline/v1/scheduler_pb";
import { backAt, covers, outages, stoppedUntil } from "./machines";
import { counted, plain, someOf } from "./text";
import { dayOf, type Units, WEEKDAYS } from "./units";

/** An event holds only the settings after it, so telling what changed takes those before. Either may be unknown. */
export interface Settings {
  calendar?: Lists;
  setup?: Omit<Setup, "$typeName">;
}

type Lists = Omit<Calendar, "$typeName">;

const NO_CALENDAR: Lists = { shifts: [], holidays: [], overtime: [], downtime: [] };

export function settingsOf({ calendar, machines, workCentres, rescheduling }: Instance): Settings {
  return { calendar: calendar ?? NO_CALENDAR, setup: { machines, workCentres, rescheduling } };
}

export function settingsAfter({ instance, calendar, setup }: Event, before: Settings): Settings {
  return instance ? settingsOf(instance) : { calendar: calendar ?? before.calendar, setup: setup ?? before.setup };
}

/** `Mon-Fri 08:00-16:00`. */
export function shiftsInWords(shifts: Pick<Shift, "weekdays" | "start" | "end">[]): string {
  const daysOf = (weekdays: number[]): string => {
    const names = weekdays.map((day) => WEEKDAYS[day - 1]);
    const isRun = names.length > 2 && weekdays.every((day, at) => day - at === weekdays[0]);
    return isRun ? `${names[0]}-${names.at(-1)}` : names.join(",");
  };
  return shifts.map(({ weekdays, start, end }) => `${daysOf(weekdays)} ${start}-${end}`).join(" and ");
}

/** `Mon 1 Mar 16:00 to 18:00`. */
export function periodInWords({ start, end }: Pick<Interval, "start" | "end">, units: Units): string {
  const from = units.timeToMinute(start);
  const to = units.deadlineToMinute(end);
  const day = from.replace(/[\d:]+$/, "");
  return `${from} to ${to.replace(day, "")}`;
}

export function holidayInWords(date: string): string {
  const day = Temporal.PlainDate.from(date);
  return `${dayOf(day)} ${day.year}`;
}

function differences(noun: string, before: string[], after: string[]): string[] {
  const old = new Set(before);
  const current = new Set(after);
  const added = after.filter((it) => !old.has(it));
  const removed = before.filter((it) => !current.has(it));
  const news: string[] = [];
  if (added.length > 0) news.push(`${noun} ${someOf(added)} added`);
  if (removed.length > 0) news.push(`${noun} ${someOf(removed)} removed`);
  return news;
}

function calendarNews(before: Lists, after: Lists, units: Units): string[] {
  const names = (periods: Interval[]): string[] => periods.map((period) => periodInWords(period, units));
  const shifts = shiftsInWords(after.shifts);
  const news: string[] = [];
  if (shifts !== shiftsInWords(before.shifts)) news.push(shifts ? `shifts ${shifts}` : "no shifts of its own");
  news.push(...differences("holiday", before.holidays.map(holidayInWords), after.holidays.map(holidayInWords)));
  news.push(...differences("overtime", names(before.overtime), names(after.overtime)));
  news.push(...differences("downtime", names(before.downtime), names(after.downtime)));
  return news;
}

/** For an event that sets the instance's own calendar. */
export function calendarHeadline({ calendar, clock }: Event, before: Lists | undefined, units: Units): string {
  const after = calendar ?? NO_CALENDAR;
  const back = stoppedUntil(after, clock);
  if (back !== undefined && back !== stoppedUntil(before, clock)) {
    return `all machines down until ${units.deadlineToMinute(back)}`;
  }
  if (!before) return "calendar set";
  const wasStopped = before.downtime.some((period) => covers(period, clock));
  if (wasStopped && back === undefined) return "all machines are back";
  return calendarNews(before, after, units).join(", ") || "calendar unchanged";
}

/** The news of a centre's or a machine's own calendar. */
function layerNews(before: Machine | WorkCentre, after: Machine | WorkCentre, units: Units): string[] {
  const news = calendarNews(before.calendar ?? NO_CALENDAR, after.calendar ?? NO_CALENDAR, units);
  return news.length > 0 ? [`${plain(after.name)}: ${news.join(", ")}`] : [];
}

function machineNews(before: Machine, after: Machine, clock: bigint, units: Units): string[] {
  const back = backAt(after, clock);
  const news = layerNews(before, after, units);
  if (back === backAt(before, clock)) return news;
  const state = back === undefined ? "is back" : `down until ${units.deadlineToMinute(back)}`;
  return [`machine ${plain(after.name)} ${state}`, ...news];
}

function centreNews(before: WorkCentre, after: WorkCentre, units: Units): string[] {
  const name = plain(after.name);
  const news = layerNews(before, after, units);
  if (before.changeover !== after.changeover) {
    news.push(`${name}: changeover ${units.duration(Number(after.changeover))}`);
  }
  if (before.unlimited !== after.unlimited) news.push(`${name} is ${after.unlimited ? "now" : "no longer"} unlimited`);
  if (before.alwaysOpen !== after.alwaysOpen) {
    news.push(`${name} is ${after.alwaysOpen ? "now" : "no longer"} always open`);
  }
  return news;
}

/** Compares two lists of machines or centres: first which were added and removed, then what changed in the others. */
function newsOfEach<T extends { name: string }>(
  noun: string,
  before: T[],
  after: T[],
  news: (old: T, now: T) => string[],
): string[] {
  const old = new Map(before.map((it) => [it.name, it]));
  const stayed = after.flatMap((it) => {
    const earlier = old.get(it.name);
    return earlier ? news(earlier, it) : [];
  });
  const newNames = after.map(({ name }) => name);
  return [...differences(noun, [...old.keys()], newNames), ...stayed];
}

function ruleInWords(setup: Pick<Setup, "rescheduling" | "workCentres">, units: Units): string {
  if (!setup.rescheduling) return "";
  return `new dates for ${nounOf(setup)}s over ${units.elapsed(Number(setup.rescheduling.after))} overdue`;
}

/** For an event that changes machines, centres or the rule for new dates. */
export function setupHeadline(after: Setup, clock: bigint, before: Settings["setup"], units: Units): string {
  const rule = ruleInWords(after, units);
  if (!before) {
    const state = [`now ${counted(after.machines.length, "machine")}`, outages(after.machines, clock, units), rule];
    return state.filter(Boolean).join(", ");
  }
  const news = [
    ...newsOfEach("work centre", before.workCentres, after.workCentres, (old, now) => centreNews(old, now, units)),
    ...newsOfEach("machine", before.machines, after.machines, (old, now) => machineNews(old, now, clock, units)),
  ];
  const known = new Set(before.machines.map(({ name }) => name));
  const addedMachines = after.machines.filter(({ name }) => !known.has(name));
  const newOutages = outages(addedMachines, clock, units);
  if (newOutages) news.push(newOutages);
  if (rule !== ruleInWords(before, units)) news.push(rule || "no more automatic new dates");
  return news.length > 0 ? someOf(news) : "set-up unchanged";
}
