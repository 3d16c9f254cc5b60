/** How much of each centre's working time a plant's plan takes. */

import { type CalendarOwner, hoursKey, type Period } from "../daemon/calendars";
import { isLate, machinesOfCentre, type Plan } from "../daemon/plan";
import { type Placed, placedSteps, stepsByMachine } from "../daemon/steps";
import type { Instance, WorkCentre } from "../generated/dueline/v1/scheduler_pb";
import { backAt } from "../words/machines";
import type { Span } from "./spans";
import { firstWhere, type WorkBetween, workingTime } from "./working-time";

/** A centre's capacity and planned work in one day or week, in seconds of working time. */
export interface Booked {
  span: Span;
  capacity: number;
  work: number;
  /** The part of the work that is for late orders. */
  late: number;
}

export interface CentreLoad {
  centre: WorkCentre;
  machines: number;
  spans: Booked[];
  /** All its open work, with changeovers. */
  work: number;
  /** The working time of all its machines, from the clock until the whole plan ends. */
  capacity: number;
  busyUntil: number | undefined;
}

export function ownersOfMachines({ machines }: Instance): CalendarOwner[] {
  return machines.map(({ name, workCentre }) => ({ centre: workCentre, machine: name }));
}

export function endOf(plan: Plan): number {
  return placedSteps(plan).reduce((last, { step }) => Math.max(last, step.finish), Number(plan.instance.clock));
}

/**
 * The load of each centre that has machines. `closed` has the closed periods by `hoursKey`, and must cover the
 * spans and all time until `horizon`.
 */
export function centreLoads(plan: Plan, spans: Span[], closed: Map<string, Period[]>, horizon: number): CentreLoad[] {
  const { instance } = plan;
  const now = Number(instance.clock);
  const workingTimes = new Map([...closed].map(([key, periods]) => [key, workingTime(periods)]));
  const queues = stepsByMachine(plan);
  const limited = instance.workCentres.filter(({ unlimited }) => !unlimited);
  return limited.map((centre) => {
    const machines = machinesOfCentre(instance, centre.name);
    const booked = spans.map((span) => ({ span, capacity: 0, work: 0, late: 0 }));
    const load: CentreLoad = {
      centre,
      machines: machines.length,
      spans: booked,
      work: 0,
      capacity: 0,
      busyUntil: undefined,
    };
    for (const machine of machines) {
      const key = hoursKey(instance, { centre: centre.name, machine: machine.name });
      const open = workingTimes.get(key) ?? workingTime([]);
      const free = backAt(machine, instance.clock) ?? now;
      load.capacity += open(free, horizon);
      for (const it of booked) it.capacity += open(Math.max(free, it.span.start), it.span.end);
      for (const { order, step } of queues.get(machine.name) ?? []) {
        load.work += step.changeover + (step.state === "running" ? open(now, step.finish) : step.takes);
        load.busyUntil = Math.max(load.busyUntil ?? now, step.finish);
        addToSpans(booked, { order, step }, now, open);
      }
    }
    return load;
  });
}

/** Shares a step out among the spans that it touches. Its changeover counts where it starts. */
function addToSpans(all: Booked[], { order, step }: Placed, now: number, open: WorkBetween): void {
  const from = Math.max(now, step.start);
  for (let at = firstWhere(all, ({ span }) => span.end > from); at < all.length; at++) {
    const booked = all[at];
    if (!booked || booked.span.start >= step.finish) return;
    const { start, end } = booked.span;
    let work = open(Math.max(start, from), Math.min(end, step.finish));
    if (from >= start) work += step.changeover;
    booked.work += work;
    if (isLate(order)) booked.late += work;
  }
}

/** The centre with the most work for its capacity. */
export function bottleneckOf(loads: CentreLoad[]): CentreLoad | undefined {
  const share = ({ work, capacity }: CentreLoad): number => work / Math.max(capacity, 1);
  return loads.filter(({ work }) => work > 0).toSorted((a, b) => share(b) - share(a))[0];
}
