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

/** Empty if no machine is down. */
export function outages(machines: Machine[], clock: bigint, units: Units): string {
  const down = machines.flatMap((machine) => {
    const back = backAt(machine, clock);
    return back === undefined
      ? []
      : `machine ${plain(machine.name)} down until ${units.deadline(units.round(back, "floor"))}`;
  });
  return down.length > 2 ? `${counted(down.length, "machine")} down` : down.join(", ");
}

/** The id of the job or order that runs on a machine. */
export function runningOn({ runningJobs }: Instance, name: string): string | undefined {
  const found = runningJobs.find(({ job, machine }) =>
    job?.steps.length
      ? job.steps.some(({ progress }) => progress?.runningSince !== undefined && progress.machine === name)
      : machine === name,
  );
  return found?.job?.id;
}

/** `2 machines (left, right)`, or `7 machines in 3 work centres`. */
export function equipment({ machines, workCentres }: Pick<Instance, "machines" | "workCentres">): string {
  const amount = counted(machines.length, "machine");
  if (workCentres.length > 0) return `${amount} in ${counted(workCentres.length, "work centre")}`;
  const isNumbered = machines.every(({ name }, at) => name === String(at + 1));
  return isNumbered ? amount : `${amount} (${someOf(machines.map(({ name }) => name))})`;
}
