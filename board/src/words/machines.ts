/** Which machines are down, and until when. */

import type { Machine } from "../generated/dueline/v1/scheduler_pb";
import { counted, plain } from "./text";
import type { Units } from "./units";

/** When a machine will be back, if it is down. Its `downUntil` stays set after that. */
export function backAt({ downUntil }: Machine, clock: bigint): number | undefined {
  return downUntil !== undefined && downUntil > clock ? Number(downUntil) : undefined;
}

/** Empty if no machine is down. */
export function outages(machines: Machine[], clock: bigint, units: Units): string {
  const down = machines.flatMap((machine) => {
    const back = backAt(machine, clock);
    return back === undefined ? [] : `machine ${plain(machine.name)} down until ${units.deadline(back)}`;
  });
  return down.length > 2 ? `${counted(down.length, "machine")} down` : down.join(", ");
}
