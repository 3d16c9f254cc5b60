/** Which machines are down, and until when. */

import type { Calendar, Instance, Interval, Machine } from "../generated/dueline/v1/scheduler_pb";
import { counted, plain, someOf } from "./text";
import type { Units } from "./units";

/** When a machine will be back, if it is down. Its `downUntil` stays set after that. */
export function backAt({ downUntil }: Machine, clock: bigint): number | undefined {
  return downUntil !== undefined && downUntil > clock ? Number(downUntil) : undefined;
}

export function covers({ start, end }: Interval, time: bigint): boolean {
  return start <= time && time < end;
}

/** When the whole work centre will be back, if its calendar has it down at the clock. */
export function stoppedUntil(calendar: Pick<Calendar, "downtime"> | undefined, clock: bigint): number | undefined {
  const ends = calendar?.downtime.filter((period) => covers(period, clock)).map(({ end }) => Number(end)) ?? [];
  return ends.length > 0 ? Math.max(...ends) : undefined;
}

/** Names the machines that are down, or counts them if there are many. Empty if none is down. */
export function outages(machines: Machine[], clock: bigint, units: Units): string {
  const down: string[] = [];
  for (const machine of machines) {
    const back = backAt(machine, clock);
    if (back !== undefined) down.push(`machine ${plain(machine.name)} down until ${units.deadlineToMinute(back)}`);
  }
  return down.length > 2 ? `${counted(down.length, "machine")} down` : down.join(", ");
}

/** The id of the job or order that runs on a machine. */
export function runningOn({ runningJobs }: Instance, name: string): string | undefined {
  for (const { job, machine } of runningJobs) {
    const steps = job?.steps ?? [];
    if (steps.length === 0 && machine === name) return job?.id;
    if (steps.some(({ progress }) => progress?.runningSince !== undefined && progress.machine === name)) return job?.id;
  }
  return undefined;
}

/** `2 machines (left, right)`, or `7 machines in 3 work centres`. */
export function equipment({ machines, workCentres }: Pick<Instance, "machines" | "workCentres">): string {
  const amount = counted(machines.length, "machine");
  if (workCentres.length > 0) return `${amount} in ${counted(workCentres.length, "work centre")}`;
  const isNumbered = machines.every(({ name }, at) => name === String(at + 1));
  return isNumbered ? amount : `${amount} (${someOf(machines.map(({ name }) => name))})`;
}
