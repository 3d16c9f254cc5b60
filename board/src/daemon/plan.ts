/** A plan as the daemon gave it, kept in columns: those cross from the worker to the page cheaply. */

import { type Instance, JobState, type ScheduledJob } from "../generated/dueline/v1/scheduler_pb";
import { plain } from "../words/text";

export const KINDS = ["running", "promised", "accepted", "late", "broken"] as const;
export type Kind = (typeof KINDS)[number];

export interface Row {
  id: string;
  kind: Kind;
  takes: number;
  start: number;
  finish: number;
  due: number;
  labels: string;
}

export interface Plan {
  instance: Instance;
  ids: string[];
  labels: string[];
  /** For each job: its kind, length, start, finish and due date. */
  numbers: Float64Array;
}

const STRIDE = 5;

export function toRow({ job, state, start, finish }: ScheduledJob): Row {
  const [onTime, late]: [Kind, Kind] = job?.mandatory ? ["promised", "broken"] : ["accepted", "late"];
  const labels = Object.entries(job?.labels ?? {}).map(([key, value]) => plain(`${key}: ${value}`));
  return {
    id: job?.id ?? "",
    kind: state === JobState.RUNNING ? "running" : state === JobState.ACCEPTED ? onTime : late,
    takes: Number(job?.processingTime),
    start: Number(start),
    finish: Number(finish),
    due: Number(job?.due),
    labels: labels.sort().join(", "),
  };
}

export function toPlan(instance: Instance, rows: Row[]): Plan {
  const numbers = new Float64Array(rows.length * STRIDE);
  rows.forEach(({ kind, takes, start, finish, due }, at) => {
    numbers.set([KINDS.indexOf(kind), takes, start, finish, due], at * STRIDE);
  });
  return { instance, ids: rows.map((row) => row.id), labels: rows.map((row) => row.labels), numbers };
}

export function kindAt(plan: Plan, at: number): Kind {
  return KINDS[plan.numbers[at * STRIDE] ?? 0] ?? "late";
}

export function rowAt(plan: Plan, at: number): Row {
  const [, takes = 0, start = 0, finish = 0, due = 0] = plan.numbers.subarray(at * STRIDE, (at + 1) * STRIDE);
  return { id: plan.ids[at] ?? "", kind: kindAt(plan, at), takes, start, finish, due, labels: plan.labels[at] ?? "" };
}

/** The places of the jobs of these kinds whose id or labels hold every word of `search`. */
export function find(plan: Plan, search: string, kinds: readonly Kind[]): number[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (at: number): boolean => {
    const text = `${plan.ids[at]} ${plan.labels[at]}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const found: number[] = [];
  for (let at = 0; at < plan.ids.length; at++) {
    if (kinds.includes(kindAt(plan, at)) && (words.length === 0 || matches(at))) found.push(at);
  }
  return found;
}
