/** An instance's calendars. A plant has them in layers: its own, each centre's and each machine's. */

import { create } from "@bufbuild/protobuf";
import {
  type Calendar,
  CalendarSchema,
  type Instance,
  type Interval,
  type Shift,
} from "../generated/dueline/v1/scheduler_pb";
import { PROMPTLY } from "./api";
import { type Change, changeBy, keyOf } from "./change";
import { api } from "./link";

export type Period = Pick<Interval, "start" | "end">;
export type Hours = Pick<Shift, "weekdays" | "start" | "end">;

/** Whose calendar: a machine's, or else a centre's, or with neither the instance's own. */
export interface CalendarOwner {
  centre?: string;
  machine?: string;
}

interface CalendarParts {
  shifts: Hours[];
  holidays: string[];
  overtime: Period[];
  downtime: Period[];
}

const EMPTY: Calendar = create(CalendarSchema);

export function calendarOf(instance: Instance, { centre, machine }: CalendarOwner): Calendar {
  if (machine) return instance.machines.find(({ name }) => name === machine)?.calendar ?? EMPTY;
  if (centre) return instance.workCentres.find(({ name }) => name === centre)?.calendar ?? EMPTY;
  return instance.calendar ?? EMPTY;
}

/** Replaces some parts of a calendar. */
export function calendarChange(
  instance: Instance,
  owner: CalendarOwner,
  parts: Partial<CalendarParts>,
  loss?: string,
): Change {
  const { shifts, holidays, overtime, downtime } = calendarOf(instance, owner);
  const calendar = create(CalendarSchema, { shifts, holidays, overtime, downtime, ...parts });
  const { name, machines, workCentres } = instance;
  if (owner.machine) {
    const setMachines = machines.filter((it) => it.name === owner.machine).map((it) => ({ ...it, calendar }));
    return changeBy(api.value.updateInstance, { name, setMachines }, loss);
  }
  if (owner.centre) {
    const setWorkCentres = workCentres.filter((it) => it.name === owner.centre).map((it) => ({ ...it, calendar }));
    return changeBy(api.value.updateInstance, { name, setWorkCentres }, loss);
  }
  return changeBy(api.value.setCalendar, { instance: name, calendar }, loss);
}

const layerKeys = new WeakMap<Calendar, string>();

/** Cached, because a chart asks for each lane in each frame, and a calendar may have thousands of entries. */
function layerKey(calendar: Calendar): string {
  let key = layerKeys.get(calendar);
  if (key === undefined) {
    key = keyOf(calendar);
    layerKeys.set(calendar, key);
  }
  return key;
}

/** A cache key for closed periods. Owners with equal calendars have the same key, so one call serves them all. */
export function hoursKey(instance: Instance, owner: CalendarOwner): string {
  const centre = instance.workCentres.find(({ name }) => name === owner.centre);
  const plantLayer = centre?.alwaysOpen ? EMPTY : calendarOf(instance, {});
  const centreLayer = centre?.calendar ?? EMPTY;
  const machineLayer = owner.machine ? calendarOf(instance, owner) : EMPTY;
  return [plantLayer, centreLayer, machineLayer].map(layerKey).join();
}

/** When the owner is closed, as the daemon works it out. */
export async function listClosedPeriods(
  instance: string,
  owner: CalendarOwner,
  from: number,
  to: number,
): Promise<Period[]> {
  const window = { start: BigInt(from), end: BigInt(to) };
  const machine = owner.machine ?? owner.centre;
  const periods: Period[] = [];
  while (true) {
    const page = await api.value.listClosedPeriods({ instance, window, machine }, PROMPTLY);
    periods.push(...page.periods);
    if (!page.truncated) return periods;
    window.start = periods.at(-1)?.end ?? window.end;
  }
}

/** The closed periods of several owners, by their `hoursKey`. */
export async function listClosedPeriodsOfEach(
  instance: Instance,
  owners: CalendarOwner[],
  from: number,
  to: number,
): Promise<Map<string, Period[]>> {
  const closed = new Map<string, Period[]>();
  for (const owner of owners) {
    const key = hoursKey(instance, owner);
    if (!closed.has(key)) closed.set(key, await listClosedPeriods(instance.name, owner, from, to));
  }
  return closed;
}
