/** What a write does to the jobs that it does not name: "displaces 2; wins back 5". */

import { Cause, type Decision, type Event, type Instance, JobState } from "../generated/dueline/v1/scheduler_pb";
import { count, counted, someOf } from "./text";

export interface Clause {
  text: string;
  tone?: "good" | "warning" | "alarm";
}

export type Sentence = Clause[];

const { UNSPECIFIED: NEW, ACCEPTED, REJECTED, REMOVED, RUNNING } = JobState;

const NAMES_A_JOB = [
  Cause.JOB_ADDED,
  Cause.JOB_UPDATED,
  Cause.JOB_REMOVED,
  Cause.JOB_STARTED,
  Cause.JOB_PAUSED,
  Cause.JOB_COMPLETED,
];

/** Picks out a kind of decision. */
export type Test = (from: JobState, to: JobState, mandatory: boolean) => boolean;

type Effect = [verb: string, applies: Test, tone?: Clause["tone"]];

/** What a write does by itself. */
const EDITS: Effect[] = [
  ["plans on time", (from, to) => from === NEW && to === ACCEPTED],
  ["plans late", (from, to) => from === NEW && to === REJECTED, "warning"],
  ["updates", (from, to) => from === to],
  ["removes", (_, to) => to === REMOVED],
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

export function effects(event: Event): Sentence {
  const named = namedDecision(event);
  const isRescheduling = event.cause === Cause.JOBS_RESCHEDULED;
  const clause = ([verb, applies, tone]: Effect): Sentence => {
    const { first, total } = decided(event, (...kind) => applies(...kind) && !(isRescheduling && hasNewDate(...kind)));
    const ids = first.filter((it) => it !== named).map((it) => it.job?.id ?? "");
    const others = total - (first.length - ids.length);
    return others > 0 ? [{ text: `${verb} ${someOf(ids, others)}`, tone }] : [];
  };
  const clauses = EDITS.flatMap(clause);
  const broken = Number(event.totals?.brokenPromiseCount ?? event.brokenPromises.length);
  if (broken > 0)
    clauses.push({ text: `breaks the promise for ${someOf(event.brokenPromises, broken)}`, tone: "alarm" });
  clauses.push(...CONSEQUENCES.flatMap(clause));
  if (event.plan?.movedCount) clauses.push({ text: `moves ${counted(event.plan.movedCount, "job")}` });
  return clauses;
}

/** How many more waiting jobs are late after the write; negative if fewer are. */
function addedLate(event: Event): number {
  return decided(event, (_, to) => to === REJECTED).total - decided(event, (from) => from === REJECTED).total;
}

/** The bottom line of a dry run, on a work centre where `before` jobs are late. */
export function lateness(event: Event, before: number): Clause {
  const added = addedLate(event);
  if (added === 0) return { text: before === 0 ? "No job would be late" : `Still ${counted(before, "late job")}` };
  return {
    text: `${counted(before + added, "late job")} instead of ${count(before)}`,
    tone: added > 0 ? "warning" : "good",
  };
}

/** What the write adds to the weight on time. Undefined where that would only repeat the number of jobs. */
export function addedWeight(event: Event, before: Instance): number | undefined {
  if (!event.plan || !before.general) return undefined;
  const added = Number(event.plan.acceptedWeight - before.acceptedWeight);
  return added === -addedLate(event) ? undefined : added;
}

/** What more working time gains. With weights, a heavy job may be won back at the cost of several light ones. */
export function winnings(event: Event, before: Instance): Clause {
  const [jobs, weight] = [-addedLate(event), addedWeight(event, before)];
  if (weight !== undefined && weight > 0) return { text: `wins back weight ${count(weight)}`, tone: "good" };
  return jobs > 0 ? { text: `wins back ${counted(jobs, "job")}`, tone: "good" } : { text: "wins back nothing" };
}
