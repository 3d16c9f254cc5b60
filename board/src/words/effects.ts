/** What a write does to the jobs that it does not name: "displaces 2; wins back 5". */

import { lateCount, nounOf } from "../daemon/plan";
import { Cause, type Decision, type Event, type Instance, JobState } from "../generated/dueline/v1/scheduler_pb";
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
export type Test = (from: JobState, to: JobState, mandatory: boolean) => boolean;

type Effect = [verb: string, applies: Test, tone?: Clause["tone"]];

/** What a write does by itself. */
const EDITS: Effect[] = [
  ["plans on time", (from, to) => from === NEW && to === ACCEPTED],
  ["plans late", (from, to) => from === NEW && to === REJECTED, "warning"],
  ["updates", (from, to) => from === to],
  ["removes", (_, to) => to === REMOVED],
  ["finishes", (_, to) => to === DONE],
  ["pauses", (from, to) => from === RUNNING && (to === ACCEPTED || to === REJECTED)],
];

/** What that does to other jobs. Broken promises are not among these, since the event lists them. */
const CONSEQUENCES: Effect[] = [
  ["displaces", (from, to, mandatory) => from === ACCEPTED && to === REJECTED && !mandatory, "warning"],
  ["now keeps the promise for", (from, to, mandatory) => from === REJECTED && to === ACCEPTED && mandatory, "good"],
  ["wins back", (from, to, mandatory) => from === REJECTED && to === ACCEPTED && !mandatory, "good"],
];

/** In a rescheduling, these are the jobs that it is for. */
export const hasNewDate: Test = (_, to, mandatory) => to === ACCEPTED && mandatory;

/** The decision on the one job that the write names, if it names one. */
export function namedDecision({ cause, decisions }: Event): Decision | undefined {
  return NAMES_A_JOB.includes(cause) ? decisions[0] : undefined;
}

/** The answer to a very large write holds only its first decisions, so `total` may be more than those. */
export function decided({ decisions, totals }: Event, test: Test): { first: Decision[]; total: number } {
  const first = decisions.filter((it) => test(it.previousState, it.state, it.job?.mandatory ?? false));
  const counts = totals?.decisions.filter((it) => test(it.previousState, it.state, it.mandatory));
  return { first, total: counts?.reduce((sum, it) => sum + Number(it.count), 0) ?? first.length };
}

export function effects(event: Event, units: Units, noun: string): Sentence {
  const named = namedDecision(event);
  const isRescheduling = event.cause === Cause.JOBS_RESCHEDULED;
  const clause = ([verb, applies, tone]: Effect): Sentence => {
    const { first, total } = decided(event, (...kind) => applies(...kind) && !(isRescheduling && hasNewDate(...kind)));
    const ids = first.filter((it) => it !== named).map((it) => it.job?.id ?? "");
    const others = total - (first.length - ids.length);
    // A change of a plant's set-up touches only the orders whose steps it stops or unpins.
    const said = verb === "updates" && event.setup?.workCentres.length ? "interrupts or unpins" : verb;
    return others > 0 ? [{ text: `${said} ${someOf(ids, others)}`, tone }] : [];
  };
  // Pinning has a decision for each order that it touches, and the headline tells of those.
  const clauses = event.cause === Cause.STEPS_PINNED ? [] : EDITS.flatMap(clause);
  const broken = Number(event.totals?.brokenPromiseCount ?? event.brokenPromises.length);
  if (broken > 0)
    clauses.push({ text: `breaks the promise for ${someOf(event.brokenPromises, broken)}`, tone: "alarm" });
  const offers = event.newDates.slice(0, MOST_OFFERED);
  clauses.push(
    ...offers.map(({ jobId, due }) => ({
      text: `${plain(jobId)} could be promised for ${units.deadline(Number(due))}`,
    })),
  );
  clauses.push(...CONSEQUENCES.flatMap(clause));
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

/** The bottom line of a dry run. */
export function lateness(event: Event, instance: Instance): Clause {
  const [before, after] = [lateCount(instance), lateAfter(event, instance)];
  const noun = nounOf(instance);
  if (after === before) {
    return { text: before === 0 ? `No ${noun} would be late` : `Still ${counted(before, `late ${noun}`)}` };
  }
  return {
    text: `${counted(after, `late ${noun}`)} instead of ${count(before)}`,
    tone: after > before ? "warning" : "good",
  };
}

/** What a dry run does to the jobs that are running and stay so. They have no decision that would tell. */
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
  const weightsOf = (was: JobState, is: JobState): number[] =>
    decided(event, (from, to) => from === was && to === is).first.map(({ job }) => Number(job?.weight ?? 1));
  const changes = [...weightsOf(REJECTED, ACCEPTED), ...weightsOf(ACCEPTED, REJECTED).map((weight) => -weight)];
  if (changes.every((weight) => Math.abs(weight) === 1)) return undefined;
  // A very large answer holds only its first decisions.
  if (event.continued && event.plan) return Number(event.plan.acceptedWeight - before.acceptedWeight);
  return changes.reduce((sum, weight) => sum + weight, 0);
}

/** What more working time gains. With weights, a heavy job may be won back at the cost of several light ones. */
export function winnings(event: Event, before: Instance): Clause {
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
export function relief({ advances }: Event, units: Units, noun: string): Sentence {
  if (!advances) return [];
  const longest = roughly(Number(advances.longest), units);
  return [{ text: `speeds up ${counted(advances.count, `late ${noun}`)} by up to ${longest}`, tone: "good" }];
}
