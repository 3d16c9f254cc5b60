/** Why a job is late, in a planner's words. */

import type { Row } from "../daemon/plan";
import { type Bottleneck, type Obstacle, ObstacleKind } from "../generated/dueline/v1/scheduler_pb";
import { count, plain } from "./text";
import type { Units } from "./units";

/** Only a general book has an obstacle. */
export function cause(row: Row, reason: Bottleneck, obstacle: Obstacle | undefined, units: Units): string {
  return obstacle ? inGeneralBook(row, reason, obstacle, units) : inPlainBook(row, reason, units);
}

/** By when the machine is full, with what, and how much is missing. */
function inPlainBook(row: Row, reason: Bottleneck, units: Units): string {
  const amount = (work: bigint): string => units.duration(Number(work));
  const by = units.deadline(Number(reason.time));
  if (reason.capacity === 0n) return `The machine has no free working time before ${by}.`;
  const takers = [
    reason.mandatoryWork > 0n && `promised jobs take ${amount(reason.mandatoryWork)}`,
    reason.shorterWork > 0n && `shorter or equal jobs take ${amount(reason.shorterWork)}`,
  ].filter(Boolean);
  const taken = takers.length > 0 ? `, of which ${takers.join(" and ")}` : "";
  return `Until ${by} the machine has ${amount(reason.capacity)}${taken}. ${missing(row, reason, units)}`;
}

/** What rules the job out, or else the stretch of one machine where it comes closest to fitting. */
function inGeneralBook(row: Row, reason: Bottleneck, obstacle: Obstacle, units: Units): string {
  const amount = (work: bigint): string => units.duration(Number(work));
  const takes = units.duration(row.takes);
  if (obstacle.kind === ObstacleKind.NO_TIME) return `No machine is free soon enough for the ${takes} that it needs.`;
  if (obstacle.kind === ObstacleKind.RELEASE && row.release !== undefined) {
    return `It cannot start before ${units.time(row.release)}, which leaves too little time for the ${takes} that it needs.`;
  }
  const takers = [
    reason.mandatoryWork > 0n && `promised jobs take ${amount(reason.mandatoryWork)}`,
    reason.shorterWork > 0n &&
      `jobs of total weight ${count(obstacle.optionalWeight)} take ${amount(reason.shorterWork)}`,
  ].filter(Boolean);
  const taken = takers.length > 0 ? `, of which ${takers.join(" and ")}` : "";
  const stretch = `from ${units.time(Number(obstacle.since))} to ${units.deadline(Number(reason.time))}`;
  const sentences = [
    obstacle.kind === ObstacleKind.PROMISES && "The promised jobs leave it no room.",
    obstacle.kind === ObstacleKind.OTHER_JOBS && "No plan was found that gains weight by having it on time.",
    `It comes closest on machine ${plain(obstacle.machine)}, which has ${amount(reason.capacity)} ${stretch}${taken}.`,
    missing(row, reason, units),
  ];
  return sentences.filter(Boolean).join(" ");
}

function missing({ takes }: Row, { shortfall }: Bottleneck, units: Units): string {
  return `This job needs ${units.duration(takes)}, so ${units.duration(Number(shortfall))} is missing.`;
}
