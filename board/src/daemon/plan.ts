/** A plan as the daemon gave it, kept in columns: those cross from the worker to the page cheaply. */

import {
  type Instance,
  JobState,
  type Machine,
  type ScheduledJob,
  type ScheduledStep,
  type Step,
  StepState,
} from "../generated/dueline/v1/scheduler_pb";
import { plain } from "../words/text";
import { local, NO_DEADLINE, type Units, unitsOf } from "../words/units";

export const KINDS = ["running", "promised", "accepted", "late", "broken"] as const;
export type Kind = (typeof KINDS)[number];

/** One step of an order in a plant. */
export interface StepRow {
  id: string;
  state: "waiting" | "ready" | "running" | "done";
  centre: string;
  /** Empty at an unlimited centre. */
  machine: string;
  /** The machines that can do it. None means all of its centre. */
  eligible: string[];
  takes: number;
  start: number;
  finish: number;
  wait: number;
  changeover: number;
  family: string;
  isPinned: boolean;
  isPaused: boolean;
  labels: string;
}

export interface Row {
  id: string;
  kind: Kind;
  mandatory: boolean;
  machine: string;
  takes: number;
  start: number;
  finish: number;
  due: number;
  weight: number;
  release: number | undefined;
  /** The date that it had at first, if it was given a new one. */
  firstDue: number | undefined;
  labels: string;
  /** Empty outside a plant. */
  steps: StepRow[];
}

/** The running jobs, then the others by start. Late jobs may stand anywhere among those. */
export interface Plan {
  instance: Instance;
  ids: string[];
  labels: string[];
  /** Each order's steps. Empty outside a plant. */
  steps: StepRow[][];
  /** `STRIDE` numbers for each job, at the offsets in `FIELD`. NaN stands for none. */
  numbers: Float64Array;
  /** Whether any job has a weight other than 1. */
  hasWeights: boolean;
  hasReleases: boolean;
  /** The few labels that most jobs have, such as a customer and a part. */
  labelKeys: string[];
  /** Whether its dates lie in more than one year, or in another than the clock's. */
  spansYears: boolean;
  /** The latest due date, and at least the clock. Jobs without a deadline do not count. */
  lastDue: number;
  /** The most characters that a job's id, and its length, take to write. */
  widestId: number;
  widestDuration: number;
}

const FIELD = {
  kind: 0,
  mandatory: 1,
  machine: 2,
  takes: 3,
  start: 4,
  finish: 5,
  due: 6,
  weight: 7,
  release: 8,
  firstDue: 9,
};
const STRIDE = Object.keys(FIELD).length;

function kindOfJob(state: JobState, isPromised: boolean): Kind {
  if (state === JobState.RUNNING) return "running";
  if (state === JobState.ACCEPTED) return isPromised ? "promised" : "accepted";
  return isPromised ? "broken" : "late";
}

export function toRow({ job, state, start, finish, machine, steps }: ScheduledJob): Row {
  return {
    id: job?.id ?? "",
    kind: kindOfJob(state, job?.mandatory ?? false),
    mandatory: job?.mandatory ?? false,
    machine,
    takes: Number(job?.processingTime),
    start: Number(start),
    finish: Number(finish),
    due: Number(job?.due),
    weight: Number(job?.weight ?? 1),
    release: job?.release === undefined ? undefined : Number(job.release),
    firstDue: job?.originalDue === undefined ? undefined : Number(job.originalDue),
    labels: labelsInWords(job?.labels),
    steps: steps.map((place, at) => toStepRow(place, job?.steps[at])),
  };
}

export function labelsInWords(labels: Record<string, string> = {}): string {
  return Object.entries(labels)
    .map(([key, value]) => plain(`${key}: ${value}`))
    .sort()
    .join(", ");
}

const STEP_STATES: Record<StepState, StepRow["state"]> = {
  [StepState.UNSPECIFIED]: "waiting",
  [StepState.WAITING]: "waiting",
  [StepState.READY]: "ready",
  [StepState.RUNNING]: "running",
  [StepState.DONE]: "done",
};

function toStepRow(place: ScheduledStep, step: Step | undefined): StepRow {
  const state = STEP_STATES[place.state];
  return {
    id: place.id,
    state,
    centre: step?.workCentre ?? "",
    machine: place.machine,
    eligible: step?.machines ?? [],
    takes: Number(step?.processingTime),
    start: Number(place.start),
    finish: Number(place.finish),
    wait: Number(step?.wait),
    changeover: Number(place.changeover),
    family: step?.family ?? "",
    isPinned: place.pinned,
    isPaused: step?.progress?.started !== undefined && state !== "running" && state !== "done",
    labels: labelsInWords(step?.labels),
  };
}

export function isPlant({ workCentres }: Pick<Instance, "workCentres">): boolean {
  return workCentres.length > 0;
}

/** What the instance plans: a plant has orders, and a single work centre has jobs. */
export function nounOf(instance: Pick<Instance, "workCentres">): "order" | "job" {
  return isPlant(instance) ? "order" : "job";
}

export function machinesOfCentre({ machines }: Instance, centre: string): Machine[] {
  return machines.filter(({ workCentre }) => workCentre === centre);
}

/** The jobs that the daemon's counts leave out: the running ones. In a plant it counts every order, begun or not. */
function uncounted(instance: Instance): Row[] {
  return isPlant(instance) ? [] : instance.runningJobs.map(toRow);
}

export function lateCount(instance: Instance): number {
  return Number(instance.rejectedCount) + uncounted(instance).filter(isLate).length;
}

export function openCount(instance: Instance): number {
  return Number(instance.acceptedCount + instance.rejectedCount) + uncounted(instance).length;
}

export function toPlan(instance: Instance, rows: Row[], labelKeys: string[]): Plan {
  const machines = new Map(instance.machines.map(({ name }, at) => [name, at]));
  const units = unitsOf(instance);
  const numbers = new Float64Array(rows.length * STRIDE);
  rows.forEach((row, at) => {
    const base = at * STRIDE;
    numbers[base + FIELD.kind] = KINDS.indexOf(row.kind);
    numbers[base + FIELD.mandatory] = Number(row.mandatory);
    numbers[base + FIELD.machine] = machines.get(row.machine) ?? 0;
    numbers[base + FIELD.takes] = row.takes;
    numbers[base + FIELD.start] = row.start;
    numbers[base + FIELD.finish] = row.finish;
    numbers[base + FIELD.due] = row.due;
    numbers[base + FIELD.weight] = row.weight;
    numbers[base + FIELD.release] = row.release ?? Number.NaN;
    numbers[base + FIELD.firstDue] = row.firstDue ?? Number.NaN;
  });
  return {
    instance,
    ids: rows.map((row) => row.id),
    labels: rows.map((row) => row.labels),
    steps: isPlant(instance) ? rows.map((row) => row.steps) : [],
    numbers,
    labelKeys,
    hasWeights: rows.some((row) => row.weight !== 1),
    hasReleases: rows.some((row) => row.release !== undefined),
    spansYears: units.zone !== undefined && spansYears(rows, Number(instance.clock), units.zone),
    lastDue: lastDueOf(rows, Number(instance.clock)),
    widestId: rows.reduce((widest, row) => Math.max(widest, row.id.length), 0),
    widestDuration: rows.reduce((widest, row) => Math.max(widest, units.duration(row.takes).length), 0),
  };
}

function lastDueOf(rows: Row[], clock: number): number {
  let last = clock;
  for (const { due } of rows) {
    if (due !== NO_DEADLINE) last = Math.max(last, due);
  }
  return last;
}

function spansYears(rows: Row[], clock: number, zone: string): boolean {
  let first = clock;
  let last = clock;
  for (const { start, finish, due, firstDue = due } of rows) {
    // A due date at midnight belongs to the day that it ends.
    first = Math.min(first, start, firstDue - 1);
    last = Math.max(last, finish - 1);
    if (due !== NO_DEADLINE) last = Math.max(last, due - 1);
  }
  return local(first, zone).year !== local(last, zone).year;
}

/** Where some dates of a plan need their year, all have it. */
export function unitsOfPlan({ instance, spansYears }: Plan): Units {
  return unitsOf(instance, spansYears);
}

const NO_STEPS: StepRow[] = [];

export function rowAt({ instance, ids, labels, steps, numbers }: Plan, at: number): Row {
  const read = (field: number): number => numbers[at * STRIDE + field] ?? 0;
  return {
    id: ids[at] ?? "",
    kind: KINDS[read(FIELD.kind)] ?? "late",
    mandatory: read(FIELD.mandatory) === 1,
    machine: instance.machines[read(FIELD.machine)]?.name ?? "",
    takes: read(FIELD.takes),
    start: read(FIELD.start),
    finish: read(FIELD.finish),
    due: read(FIELD.due),
    weight: read(FIELD.weight),
    release: unlessNaN(read(FIELD.release)),
    firstDue: unlessNaN(read(FIELD.firstDue)),
    labels: labels[at] ?? "",
    steps: steps[at] ?? NO_STEPS,
  };
}

function unlessNaN(value: number): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}

export function rowOf(plan: Plan, id: string): Row | undefined {
  const at = plan.ids.indexOf(id);
  return at < 0 ? undefined : rowAt(plan, at);
}

/** Whether it will end after its date, be it promised or not, waiting or running. */
export function isLate({ kind, finish, due }: Row): boolean {
  return kind === "late" || kind === "broken" || (kind === "running" && finish > due);
}

/** Whether the job is late and not running. The daemon gives a reason and a new date only to such a job. */
export function isRejected(row: Row): boolean {
  return isLate(row) && row.kind !== "running";
}

/** The daemon's plan marks a broken promise only on a waiting job. This adds the running ones, as its counts do. */
export function isBrokenPromise({ kind, mandatory, finish, due }: Row): boolean {
  return kind === "broken" || (kind === "running" && mandatory && finish > due);
}

export function wordsOf(search: string): string[] {
  return search.toLowerCase().split(/\s+/).filter(Boolean);
}

export function holdsEvery(text: string, words: string[]): boolean {
  const lowered = text.toLowerCase();
  return words.every((word) => lowered.includes(word));
}

/**
 * The indices of the jobs that pass `filter` and have all words of `search` in their id or labels. If some jobs
 * have the words as one phrase, only those are found.
 */
export function find(plan: Plan, search: string, filter: (row: Row) => boolean = () => true): number[] {
  const words = wordsOf(search);
  const textOf = (at: number): string => {
    const ofSteps = plan.steps[at]?.map(({ labels }) => labels).join(" ") ?? "";
    return `${plan.ids[at]} ${plan.labels[at]} ${ofSteps}`;
  };
  let found: number[] = [];
  for (let at = 0; at < plan.ids.length; at++) {
    if (words.length === 0 || holdsEvery(textOf(at), words)) found.push(at);
  }
  if (words.length > 1) {
    const phrase = words.join(" ");
    const withPhrase = found.filter((at) => holdsEvery(textOf(at), [phrase]));
    if (withPhrase.length > 0) found = withPhrase;
  }
  return found.filter((at) => filter(rowAt(plan, at)));
}
