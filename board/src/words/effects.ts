/** What a write does to the jobs that it does not name: "displaces 2; wins back 5". */

import { isPlant, lateCount, nounOf } from "../daemon/plan";
import {
  Cause,
  type Decision,
  type Event,
  type Instance,
  type Job,
  JobState,
} from "../generated/dueline/v1/scheduler_pb";
import { count, counted, plain, someOf } from "./text";
import { roughly, type Units } from "./units";

export interface Clause {
  text: string;
  tone?: "good" | "warning" | "alarm";
}

export type Sentence = Clause[];

const { UNSPECIFIED: NEW, ACCEPTED, REJECTED, REMOVED, RUNNING, DONE } = JobState;

const NAMES_A_JOB = [
  Cause.JOB_ADDED,
  Cause.JOB_UPDATED,
  Cause.JOB_REMOVED,
  Cause.JOB_STARTED,
  Cause.JOB_PAUSED,
  Cause.JOB_COMPLETED,
];

/** More new dates than this would make a sentence hard to read. */
const MOST_OFFERED = 3;

/** Picks out a kind of decision. */
type Test = (from: JobState, to: JobState, mandatory: boolean) => boolean;

/** How a sentence words one kind of decision. */
interface Effect {
  verb: string;
  applies: Test;
  tone?: Clause["tone"];
}

const UPDATES: Effect = { verb: "updates", applies: (from, to) => from === to };

/** What a write does by itself. */
const EDITS: Effect[] = [
  { verb: "plans on time", applies: (from, to) => from === NEW && to === ACCEPTED },
  { verb: "plans late", applies: (from, to) => from === NEW && to === REJECTED, tone: "warning" },
  UPDATES,
  { verb: "removes", applies: (_, to) => to === REMOVED },
  { verb: "finishes", applies: (_, to) => to === DONE },
  { verb: "pauses", applies: (from, to) => from === RUNNING && (to === ACCEPTED || to === REJECTED) },
];

/** What that does to other jobs. Broken promises are not among these, since the event lists them. */
const CONSEQUENCES: Effect[] = [
  {
    verb: "displaces",
    applies: (from, to, mandatory) => from === ACCEPTED && to === REJECTED && !mandatory,
    tone: "warning",
  },
  {
    verb: "now keeps the promise for",
    applies: (from, to, mandatory) => from === REJECTED && to === ACCEPTED && mandatory,
    tone: "good",
  },
  {
    verb: "wins back",
    applies: (from, to, mandatory) => from === REJECTED && to === ACCEPTED && !mandatory,
    tone: "good",
  },
];

/** Among the decisions of a rescheduling, this picks the jobs that got new dates. */
export const hasNewDate: Test = (_, to, mandatory) => to === ACCEPTED && mandatory;

/** The decision on the one job that the write names, if it names one. */
export function namedDecision({ cause, decisions }: Event): Decision | undefined {
  return NAMES_A_JOB.includes(cause) ? decisions[0] : undefined;
}

/** The decisions that pass `test`. A very large answer holds only its first ones, so `total` may be more. */
export function decided({ decisions, totals }: Event, test: Test): { first: Decision[]; total: number } {
  const first = decisions.filter((it) => test(it.previousState, it.state, it.job?.mandatory ?? false));
  if (!totals) return { first, total: first.length };
  const counts = totals.decisions.filter((it) => test(it.previousState, it.state, it.mandatory));
  return { first, total: counts.reduce((sum, it) => sum + Number(it.count), 0) };
}

/** A clause that lists the jobs with this effect, if there are any. It leaves out those that the headline names. */
function clauseFor({ verb, applies, tone }: Effect, event: Event, noun: string): Sentence {
  const named = namedDecision(event);
  const isRescheduling = event.cause === Cause.JOBS_RESCHEDULED;
  const { first, total } = decided(event, (from, to, mandatory) => {
    if (isRescheduling && hasNewDate(from, to, mandatory)) return false;
    return applies(from, to, mandatory);
  });
  const ids = first.filter((it) => it !== named).map((it) => it.job?.id ?? "");
  const others = total - (first.length - ids.length);
  if (others <= 0) return [];
  return [{ text: `${verb} ${someOf(ids, others, noun)}`, tone }];
}

function runningStepCount(job: Job | undefined): number {
  return job?.steps.filter(({ progress }) => progress?.runningSince !== undefined).length ?? 0;
}

/**
 * The orders whose steps a change of a plant's set-up interrupts or unpins. A decision holds only the order after the
 * change, so telling the two apart takes the instance before it, and all of the decisions.
 */
function interruptionsAndUnpins(event: Event, noun: string, before: Instance | undefined): Sentence {
  const { first, total } = decided(event, UPDATES.applies);
  if (!before || first.length < total) return clauseFor({ ...UPDATES, verb: "interrupts or unpins" }, event, noun);
  const interrupted: string[] = [];
  const others: string[] = [];
  for (const { job } of first) {
    if (!job) continue;
    const earlier = before.runningJobs.find((running) => running.job?.id === job.id)?.job;
    if (runningStepCount(job) < runningStepCount(earlier)) interrupted.push(job.id);
    else others.push(job.id);
  }
  // A machine that leaves its centre also lets go of its paused steps, which need not have been pinned.
  const keepsAllMachines = before.machines.every((old) =>
    event.setup?.machines.some(({ name, workCentre }) => name === old.name && workCentre === old.workCentre),
  );
  const clauses: Sentence = [];
  if (interrupted.length > 0) clauses.push({ text: `interrupts ${someOf(interrupted)}` });
  if (others.length > 0) clauses.push({ text: `${keepsAllMachines ? "unpins" : "updates"} ${someOf(others)}` });
  return clauses;
}

/** `before` is the instance before the write, if the caller knows it. */
export function effects(event: Event, units: Units, noun: string, before?: Instance): Sentence {
  const changesPlantSetup = event.setup !== undefined && isPlant(event.setup);
  const clauses: Sentence = [];
  // Pinning has a decision for each order that it touches, and the headline tells of those.
  if (event.cause !== Cause.STEPS_PINNED) {
    for (const edit of EDITS) {
      if (edit === UPDATES && changesPlantSetup) clauses.push(...interruptionsAndUnpins(event, noun, before));
      else clauses.push(...clauseFor(edit, event, noun));
    }
  }
  const broken = Number(event.totals?.brokenPromiseCount ?? event.brokenPromises.length);
  if (broken > 0) {
    clauses.push({ text: `breaks the promise for ${someOf(event.brokenPromises, broken, noun)}`, tone: "alarm" });
  }
  for (const { jobId, due } of event.newDates.slice(0, MOST_OFFERED)) {
    clauses.push({ text: `${plain(jobId)} could be promised for ${units.deadline(Number(due))}` });
  }
  for (const consequence of CONSEQUENCES) clauses.push(...clauseFor(consequence, event, noun));
  if (event.delays) {
    const longest = roughly(Number(event.delays.longest), units);
    clauses.push({ text: `delays ${counted(event.delays.count, `late ${noun}`)} by up to ${longest}` });
  }
  return clauses;
}

/** How many jobs are late after the write, running ones included. */
function lateAfter(event: Event, before: Instance): number {
  const turnedLate = decided(event, (_, to) => to === REJECTED).total;
  const noLongerLate = decided(event, (from) => from === REJECTED).total;
  return Number(before.rejectedCount) + turnedLate - noLongerLate + event.lateRunningJobs.length;
}

/** How many jobs would be late after a dry run, compared with now. */
export function lateness(event: Event, instance: Instance): Clause {
  const before = lateCount(instance);
  const after = lateAfter(event, instance);
  const noun = nounOf(instance);
  if (after === before) {
    return { text: before === 0 ? `No ${noun} would be late` : `Still ${counted(before, `late ${noun}`)}` };
  }
  return {
    text: `${counted(after, `late ${noun}`)} instead of ${count(before)}`,
    tone: after > before ? "warning" : "good",
  };
}

/** The running jobs that a dry run would make late. They keep their state, so the event has no decision on them. */
export function effectsOnRunning(event: Event, before: Instance): Sentence {
  const wasLate = before.runningJobs
    .filter(({ job, finish }) => finish > (job?.due ?? finish))
    .map(({ job }) => job?.id);
  const told = [...wasLate, ...event.brokenPromises];
  const ids = event.lateRunningJobs.filter((id) => !told.includes(id));
  return ids.length > 0 ? [{ text: `running ${someOf(ids)} would end late`, tone: "warning" }] : [];
}

/** The weight that is won back, less the weight that is displaced. Undefined if no such job has a weight. */
export function addedWeight(event: Event, before: Instance): number | undefined {
  const weightsOf = (test: Test): number[] => decided(event, test).first.map(({ job }) => Number(job?.weight ?? 1));
  const wonBack = weightsOf((from, to) => from === REJECTED && to === ACCEPTED);
  const displaced = weightsOf((from, to) => from === ACCEPTED && to === REJECTED);
  if ([...wonBack, ...displaced].every((weight) => weight === 1)) return undefined;
  // A very large answer holds only its first decisions, so there the plan's totals have to tell.
  if (event.continued && event.plan) return Number(event.plan.acceptedWeight - before.acceptedWeight);
  const sum = (weights: number[]): number => weights.reduce((total, weight) => total + weight, 0);
  return sum(wonBack) - sum(displaced);
}

/** What more working time gains. With weights, a heavy job may be won back at the cost of several light ones. */
export function gainInWords(event: Event, before: Instance): Clause {
  const weight = addedWeight(event, before);
  if (weight !== undefined && weight > 0) return { text: `wins back weight ${count(weight)}`, tone: "good" };
  const won = lateCount(before) - lateAfter(event, before);
  const noun = nounOf(before);
  if (won > 0) return { text: `wins back ${counted(won, noun)}`, tone: "good" };
  // An overdue job cannot be won back, but it can be done sooner.
  const sooner = event.advances?.count;
  return { text: sooner ? `speeds up ${counted(sooner, `late ${noun}`)}` : "wins back nothing" };
}

/** The late jobs that stay late, and end sooner than they would have. */
export function speedUps({ advances }: Event, units: Units, noun: string): Sentence {
  if (!advances) return [];
  const longest = roughly(Number(advances.longest), units);
  return [{ text: `speeds up ${counted(advances.count, `late ${noun}`)} by up to ${longest}`, tone: "good" }];
}
