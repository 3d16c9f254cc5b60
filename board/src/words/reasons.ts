/** Why a job is late, in a planner's words. */

import type { Row } from "../daemon/plan";
import type { Bottleneck } from "../generated/dueline/v1/scheduler_pb";
import type { Units } from "./units";

/** By when the machine is full, with what, and how much is missing. */
export function cause(row: Row, reason: Bottleneck, units: Units): string {
  const amount = (work: bigint): string => units.duration(Number(work));
  const by = units.deadline(Number(reason.time));
  if (reason.capacity === 0n) return `The machine has no free working time before ${by}.`;
  const takers = [
    reason.mandatoryWork > 0n && `promised jobs take ${amount(reason.mandatoryWork)}`,
    reason.shorterWork > 0n && `shorter or equal jobs take ${amount(reason.shorterWork)}`,
  ].filter(Boolean);
  const taken = takers.length > 0 ? `, of which ${takers.join(" and ")}` : "";
  const needs = `This job needs ${units.duration(row.takes)}, so ${amount(reason.shortfall)} is missing.`;
  return `Until ${by} the machine has ${amount(reason.capacity)}${taken}. ${needs}`;
}
