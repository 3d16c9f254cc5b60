/** How much of each centre's working time a plant's plan takes. */

import { hoursKey, type Owner, type Period } from "../daemon/calendars";
import { isLate, type Plan } from "../daemon/plan";
import { placedSteps, stepsByMachine } from "../daemon/steps";
import type { Instance, WorkCentre } from "../generated/dueline/v1/scheduler_pb";
import { backAt } from "../words/machines";
import type { Span } from "./spans";
import { firstWhere, type WorkBetween, workingTime } from "./working-time";

/** In seconds of working time. */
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
  /** Of its machines, from the clock until the whole plan ends. */
  capacity: number;
  busyUntil: number | undefined;
}

export function ownersOfMachines({ machines }: Instance): Owner[] {
  return machines.map(({ name, workCentre }) => ({ centre: workCentre, machine: name }));
}

export function endOf(plan: Plan): number {
  return placedSteps(plan).reduce((last, { step }) => Math.max(last, step.finish), Number(plan.instance.clock));
}

/** The centres that have machines. `closed` is by `hoursKey`, and covers the spans and all time until `horizon`. */
export function centreLoads(plan: Plan, spans: Span[], closed: Map<string, Period[]>, horizon: number): CentreLoad[] {
  const { instance } = plan;
  const now = Number(instance.clock);
  const axes = new Map([...closed].map(([key, periods]) => [key, workingTime(periods)]));
  const queues = stepsByMachine(plan);
  const limited = instance.workCentres.filter(({ unlimited }) => !unlimited);
  return limited.map((centre) => {
    const machines = instance.machines.filter(({ workCentre }) => workCentre === centre.name);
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
      const open = axes.get(hoursKey(instance, { centre: centre.name, machine: machine.name })) ?? workingTime([]);
      const free = backAt(machine, instance.clock) ?? now;
      load.capacity += open(free, horizon);
      for (const it of booked) it.capacity += open(Math.max(free, it.span.start), it.span.end);
      for (const { order, step } of queues.get(machine.name) ?? []) {
        load.work += step.changeover + (step.state === "running" ? open(now, step.finish) : step.takes);
        load.busyUntil = Math.max(load.busyUntil ?? now, step.finish);
        book(
          booked,
          { start: Math.max(now, step.start), finish: step.finish, changeover: step.changeover },
          isLate(order),
          open,
        );
      }
    }
    return load;
  });
}

/** Shares a step out among the spans that it touches. Its changeover counts where it starts. */
function book(
  all: Booked[],
  step: { start: number; finish: number; changeover: number },
  isLateWork: boolean,
  open: WorkBetween,
): void {
  for (let at = firstWhere(all, ({ span }) => span.end > step.start); at < all.length; at++) {
    const booked = all[at];
    if (!booked || booked.span.start >= step.finish) return;
    const { start, end } = booked.span;
    const work =
      open(Math.max(start, step.start), Math.min(end, step.finish)) + (step.start >= start ? step.changeover : 0);
    booked.work += work;
    if (isLateWork) booked.late += work;
  }
}

/** The centre with the most work for its capacity. */
export function bottleneckOf(loads: CentreLoad[]): CentreLoad | undefined {
  const share = ({ work, capacity }: CentreLoad): number => work / Math.max(capacity, 1);
  return loads.filter(({ work }) => work > 0).toSorted((a, b) => share(b) - share(a))[0];
}
