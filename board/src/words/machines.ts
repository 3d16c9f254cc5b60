/** Which machines are down, and until when. */

import type { Calendar, Interval, Machine } from "../generated/dueline/v1/scheduler_pb";
import { counted, plain } from "./text";
import type { Units } from "./units";

/** When a machine will be back, if it is down. Its `downUntil` stays set after that. */
export function backAt({ downUntil }: Machine, clock: bigint): number | undefined {
  return downUntil !== undefined && downUntil > clock ? Number(downUntil) : undefined;
}

export function covers({ start, end }: Interval, time: bigint): boolean {
  return start <= time && time < end;
}

/** When the whole work centre will be back, if its calendar has it down at the clock. */
export function stoppedUntil(calendar: Calendar | undefined, clock: bigint): number | undefined {
  const ends = calendar?.downtime.filter((period) => covers(period, clock)).map(({ end }) => Number(end)) ?? [];
  return ends.length > 0 ? Math.max(...ends) : undefined;
}

/** Empty if no machine is down. */
export function outages(machines: Machine[], clock: bigint, units: Units): string {
  const down = machines.flatMap((machine) => {
    const back = backAt(machine, clock);
    return back === undefined ? [] : `machine ${plain(machine.name)} down until ${units.deadline(back)}`;
  });
  return down.length > 2 ? `${counted(down.length, "machine")} down` : down.join(", ");
}
