/** Why a job is late, in a planner's words. */

import type { Row } from "../daemon/plan";
import { type Bottleneck, type Obstacle, ObstacleKind } from "../generated/dueline/v1/scheduler_pb";
import { plain } from "./text";
import type { Units } from "./units";

const OVERDUE = "It is overdue: its date has passed already.";

/** Says why a job is late. The daemon gives an `obstacle` only for a general book or a plant. */
export function whyLate(
  row: Row,
  reason: Bottleneck,
  obstacle: Obstacle | undefined,
  clock: number,
  units: Units,
): string {
  if (obstacle && row.steps.length > 0) {
    return `${row.due < clock ? OVERDUE : inPlant(obstacle, units)} ${whereTimeIsLost(reason, obstacle, units)}`;
  }
  if (row.due < clock) return OVERDUE;
  return obstacle ? inGeneralBook(row, reason, obstacle, units) : inPlainBook(row, reason, units);
}

function evenAlone({ finishAlone }: Obstacle, units: Units): string {
  return `even alone, it would end ${units.zone ? "on" : "at"} ${units.deadlineToMinute(finishAlone)}`;
}

function inPlant(obstacle: Obstacle, units: Units): string {
  switch (obstacle.kind) {
    case ObstacleKind.NO_TIME:
      return `It is too long for the time left: ${evenAlone(obstacle, units)}.`;
    case ObstacleKind.RELEASE:
      return `It is released too late: ${evenAlone(obstacle, units)}.`;
    case ObstacleKind.PROMISES:
      return "The promised orders leave it no room.";
    default:
      return "No plan was found that has it on time without making other orders late.";
  }
}

function whereTimeIsLost({ capacity: queueing }: Bottleneck, { workCentre, step }: Obstacle, units: Units): string {
  const place = `${plain(workCentre)} (step ${plain(step)})`;
  if (queueing === 0n) return `It never queues, and takes longest at ${place}.`;
  return `It queues longest at ${place}, for ${units.duration(units.round(Number(queueing), "ceil"))} of working time.`;
}

/** `, of which promised jobs take 2h and other jobs take 1h`, or empty if no job takes any of the time. */
function takenBy({ mandatoryWork, shorterWork }: Bottleneck, otherJobs: string, units: Units): string {
  const parts: string[] = [];
  if (mandatoryWork > 0n) parts.push(`promised jobs take ${units.duration(Number(mandatoryWork))}`);
  if (shorterWork > 0n) parts.push(`${otherJobs} take ${units.duration(Number(shorterWork))}`);
  return parts.length > 0 ? `, of which ${parts.join(" and ")}` : "";
}

/** By when the machine is full, with what, and how much is missing. */
function inPlainBook(row: Row, reason: Bottleneck, units: Units): string {
  const by = units.deadline(Number(reason.time));
  if (reason.capacity === 0n) return `The machine has no free working time before ${by}.`;
  const capacity = units.duration(Number(reason.capacity));
  const taken = takenBy(reason, "shorter or equal jobs", units);
  return `Until ${by} the machine has ${capacity}${taken}. ${missing(row, reason, units)}`;
}

/** What rules the job out, or else the stretch of one machine where it comes closest to fitting. */
function inGeneralBook(row: Row, reason: Bottleneck, obstacle: Obstacle, units: Units): string {
  const takes = units.duration(row.takes);
  if (obstacle.kind === ObstacleKind.NO_TIME) {
    return `Too little time is left for the ${takes} that it needs: ${evenAlone(obstacle, units)}.`;
  }
  if (obstacle.kind === ObstacleKind.RELEASE && row.release !== undefined) {
    return `It cannot start before ${units.time(row.release)}, which leaves too little time for the ${takes} that it needs.`;
  }
  const capacity = units.duration(Number(reason.capacity));
  const taken = takenBy(reason, "other jobs", units);
  const stretch = `from ${units.time(Number(obstacle.since))} to ${units.deadline(Number(reason.time))}`;
  const sentences: string[] = [];
  if (obstacle.kind === ObstacleKind.PROMISES) sentences.push("The promised jobs leave it no room.");
  if (obstacle.kind === ObstacleKind.OTHER_JOBS) {
    sentences.push("No plan was found that has it on time without making other jobs late.");
  }
  sentences.push(`It comes closest on machine ${plain(obstacle.machine)}, which has ${capacity} ${stretch}${taken}.`);
  sentences.push(missing(row, reason, units));
  return sentences.join(" ");
}

function missing({ takes }: Row, { shortfall }: Bottleneck, units: Units): string {
  return `This job needs ${units.duration(takes)}, so ${units.duration(Number(shortfall))} is missing.`;
}
