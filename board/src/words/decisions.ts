/** Events in a planner's words: "3 is on time; displaces 2". */

import { nounOf } from "../daemon/plan";
import {
  Cause,
  type Decision,
  type Event,
  type Instance,
  type Job,
  JobState,
  type Step,
} from "../generated/dueline/v1/scheduler_pb";
import {
  type Clause,
  decided,
  effects,
  effectsOnRunning,
  hasNewDate,
  namedDecision,
  type Sentence,
  speedUps,
} from "./effects";
import { calendarHeadline, type Settings, settingsOf, setupHeadline } from "./settings";
import { capitalised, counted, plain, someOf } from "./text";
import type { Units } from "./units";

const { UNSPECIFIED: NEW, ACCEPTED, REJECTED, REMOVED, RUNNING, DONE } = JobState;

/** What a write did, for the feed, which knows at most the settings before it. */
export function sentence(event: Event, units: Units, before: Settings = {}, noun = "job"): Sentence {
  return [headline(event, units, before, noun), ...effects(event, units, noun), ...moves(event, noun)];
}

/** What a write did, for the form that made it, which knows the instance before it. */
export function outcomeOf(event: Event, before: Instance, units: Units): Sentence {
  const noun = nounOf(before);
  return [
    headline(event, units, settingsOf(before), noun),
    ...effects(event, units, noun, before),
    ...moves(event, noun),
  ];
}

function moves({ plan }: Event, noun: string): Sentence {
  return plan?.movedCount ? [{ text: `moves ${counted(plan.movedCount, noun)}` }] : [];
}

function headline(event: Event, units: Units, before: Settings, noun: string): Clause {
  const named = namedDecision(event);
  if (named) return verdict(named, event, units);
  if (event.cause === Cause.JOBS_RESCHEDULED) return newDates(event, units, noun);
  return { text: capitalised(settingsNews(event, units, before) ?? causeInWords(event, noun)) };
}

/** What a trial of a new order found. */
export function forecast(event: Event, before: Instance, units: Units): Sentence {
  const noun = nounOf(before);
  const others = effects(event, units, noun);
  if (namedDecision(event)?.state !== ACCEPTED) return [{ text: "Would be late", tone: "warning" }, ...others];
  const clauses: Sentence = [{ text: "Would be on time", tone: "good" }];
  if (!others.some((clause) => clause.tone === "warning")) clauses.push({ text: `displaces no ${noun}` });
  return [...clauses, ...others];
}

/** What a trial of any other change found. */
export function preview(event: Event, before: Instance, units: Units): Sentence {
  const named = namedDecision(event);
  const noun = nounOf(before);
  const own: Sentence = [];
  if (named?.state === ACCEPTED || named?.state === REJECTED) {
    const work = Number((reportedStep(named.job, event) ?? named.job)?.processingTime);
    const left = event.cause === Cause.JOB_PAUSED ? `, with ${units.duration(units.round(work, "ceil"))} left` : "";
    if (named.state === ACCEPTED) own.push({ text: `this ${noun} would be on time${left}`, tone: "good" });
    else own.push({ text: `this ${noun} would be late${left}`, tone: "warning" });
  }
  if (named?.state === DONE) own.push(verdict(named, event, units));
  const others = [
    ...effectsOnRunning(event, before),
    ...effects(event, units, noun, before),
    ...speedUps(event, units, noun),
  ];
  if (others.length === 0) others.push({ text: named ? `no other ${noun} turns late` : `no ${noun} turns late` });
  return [...own, ...others];
}

/** Whether an event has anything to tell. Most moves of the clock do not. */
export function isNews({ cause, decisions, brokenPromises, plan }: Event): boolean {
  return cause !== Cause.CLOCK_ADVANCED || decisions.length > 0 || brokenPromises.length > 0 || !!plan?.movedCount;
}

/** The jobs that a rescheduling promised. A very large answer holds only the first of `total`. */
export function rescheduled(event: Event): { jobs: Job[]; total: number } {
  const { first, total } = decided(event, hasNewDate);
  return { jobs: first.flatMap(({ job }) => job ?? []), total };
}

/** More dates than this would make a line of the feed hard to read. */
const MOST_DATED = 3;

function newDates(event: Event, units: Units, noun: string): Clause {
  const { jobs, total } = rescheduled(event);
  if (total === 0) return { text: `No ${noun} needed a new date` };
  const names = jobs.map(({ id, due }) => (total <= MOST_DATED ? `${id} (${units.deadline(Number(due))})` : id));
  return { text: `${total === 1 ? "New date" : "New dates"} for ${someOf(names, total)}` };
}

/** What the event changed in the calendars or the set-up, if that is what it is for. */
export function settingsNews(event: Event, units: Units, before: Settings): string | undefined {
  if (event.cause === Cause.CALENDAR_SET) return calendarHeadline(event, before.calendar, units);
  return event.setup && setupHeadline(event.setup, event.clock, before.setup, units);
}

function causeInWords({ cause, decisions }: Event, noun: string): string {
  if (cause === Cause.CLOCK_ADVANCED) return "the clock moved";
  if (cause === Cause.STEPS_PINNED) return decisions.length > 0 ? "pins set" : "pins unchanged";
  return cause === Cause.INSTANCE_CREATED ? "created" : `${noun}s edited`;
}

function reportedStep(job: Job | undefined, event: Event): Step | undefined {
  return job?.steps.find(({ id }) => id === event.step);
}

/** A start, a pause or a completion of one step. */
function stepReport({ id, progress, processingTime }: Step, at: string, units: Units): string {
  const machine = progress?.machine ? ` on ${plain(progress.machine)}` : "";
  if (progress?.finished !== undefined) return `step ${plain(id)} done${at}`;
  if (progress?.runningSince !== undefined) return `step ${plain(id)} started${at}${machine}`;
  return `step ${plain(id)} paused${at} with ${units.duration(Number(processingTime))} left`;
}

/** What became of the job that a write names. */
function verdict(decision: Decision, event: Event, units: Units): Clause {
  const { job, state, previousState } = decision;
  const id = plain(job?.id ?? "");
  const time = Number(event.time ?? event.clock);
  // The feed shows the clock beside each sentence, so only a report of an earlier time names it.
  const at = time < event.clock ? ` at ${units.time(time)}` : "";
  if (state === REMOVED) return { text: `${id} removed` };
  if (state === RUNNING && previousState === RUNNING) return { text: `${id} updated, still running` };
  if (state === RUNNING) {
    const machine = event.machine ? ` on machine ${plain(event.machine)}` : "";
    return { text: `${id} started${at}${machine}` };
  }
  if (state === DONE) {
    const lateness = time - Number(job?.originalDue ?? job?.due);
    if (lateness <= 0) return { text: `${id} done${at}, on time` };
    const kept = time <= Number(job?.due) ? ", but by its new date" : "";
    return { text: `${id} done${at}, ${units.elapsed(lateness)} late${kept}`, tone: "warning" };
  }
  const step = reportedStep(job, event);
  if (step) {
    const text = `${id} ${stepReport(step, at, units)}`;
    if (state === previousState) return { text };
    if (state === ACCEPTED) return { text: `${text}, now on time`, tone: "good" };
    return { text: `${text}, now late`, tone: "warning" };
  }
  if (event.cause === Cause.JOB_PAUSED) {
    const paused = `${id} paused${at} with ${units.duration(Number(job?.processingTime))} left`;
    return state === ACCEPTED ? { text: paused } : { text: `${paused}, and late`, tone: "warning" };
  }
  return addedOrUpdated(decision);
}

function addedOrUpdated({ job, state, previousState }: Decision): Clause {
  const id = plain(job?.id ?? "");
  const isNew = previousState === NEW;
  if (state === ACCEPTED && job?.mandatory) return { text: isNew ? `${id} promised` : `${id} updated and promised` };
  const updated = previousState === state ? "updated, still" : "updated, now";
  const verb = isNew ? "is" : updated;
  if (state === ACCEPTED) return { text: `${id} ${verb} on time` };
  return { text: `${id} ${verb} late`, tone: job?.mandatory ? "alarm" : "warning" };
}
