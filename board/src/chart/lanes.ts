/** Sorting jobs into a lane for each machine, and choosing what a lane has room to show. */

import { type Kind, type Plan, type Row, rowAt } from "../daemon/plan";
import type { Machine } from "../generated/dueline/v1/scheduler_pb";
import type { Jobs, List } from "../views/rows";
import { plain } from "../words/text";
import { type Layout, scaleOf } from "./layout";

export interface Lane {
  machine: Machine;
  /** By start. */
  rows: Row[];
}

/** A fitted view holds about so many jobs of each lane. */
const JOBS_IN_VIEW = 12;
/** In a lane with more jobs in view than this, only those of `LEAST_BAR` pixels or more get a bar. */
const UNCROWDED = 50;
const LEAST_BAR = 12;
/** In characters. */
const LONGEST_LABEL = 20;
/** In rem, to estimate a label's width. */
const LETTER_WIDTH = 0.48;
const LABEL_GAP = 0.6;

export function toLanes(plan: Plan, shown: number[]): Lane[] {
  const lanes = plan.instance.machines.map((machine): Lane => ({ machine, rows: [] }));
  const byName = new Map(lanes.map((lane) => [lane.machine.name, lane]));
  for (const at of shown) {
    const row = rowAt(plan, at);
    byName.get(row.machine)?.rows.push(row);
  }
  return lanes;
}

export function laneList(lanes: Lane[], { search, selected }: Jobs): List {
  const rowsOfSelected = (): number[] => {
    const at = lanes.findIndex(({ rows }) => rows.some((row) => row.id === selected));
    return at < 0 ? [] : [at];
  };
  return { length: lanes.length, search, selected, rowsOfSelected };
}

/** The jobs that a fitted view shows: the first of these lanes, or the page of them that has the selected one. */
export function rowsToFit(lanes: Lane[], selected: string | undefined): Row[] {
  const rows = lanes.flatMap((lane) => lane.rows).sort((a, b) => a.start - b.start);
  const size = JOBS_IN_VIEW * lanes.length;
  const at = rows.findIndex((row) => row.id === selected);
  const first = at < 0 ? 0 : at - (at % size);
  return rows.slice(first, first + size);
}

export interface Contents<T = Row> {
  /** The jobs or steps that get a bar of their own. */
  bars: T[];
  /** For the others, the pixel columns that each kind takes. So no lane has more shapes than pixels. */
  slivers: Map<Kind, Set<number>>;
}

export interface Look extends Pick<Row, "start" | "finish" | "kind"> {
  isSelected: boolean;
}

export function contentsOf<T>(items: T[], lookOf: (item: T) => Look, layout: Layout): Contents<T> {
  const x = scaleOf(layout);
  const { from, span } = layout.view;
  const contents: Contents<T> = { bars: [], slivers: new Map() };
  const inView = items.filter((item) => {
    const { start, finish, isSelected } = lookOf(item);
    return isSelected || (finish >= from && start <= from + span);
  });
  for (const item of inView) {
    const { start, finish, kind, isSelected } = lookOf(item);
    const left = x(start);
    const right = x(finish);
    if (inView.length <= UNCROWDED || right - left >= LEAST_BAR || isSelected) {
      contents.bars.push(item);
    } else {
      const columns = contents.slivers.get(kind) ?? new Set();
      for (let column = Math.floor(left); column <= right; column++) columns.add(column);
      contents.slivers.set(kind, columns);
    }
  }
  return contents;
}

export interface Label {
  row: Row;
  text: string;
  left: number;
  /** 0 is the line right above the bars. */
  tier: number;
}

/** Puts each id on the lowest of `tiers` lines that is free at its bar, and leaves it out if none is. */
export function placeLabels(rows: Row[], tiers: number, layout: Layout): Label[] {
  const x = scaleOf(layout);
  const ends = Array.from({ length: tiers }, () => 0);
  const labels: Label[] = [];
  for (const row of rows) {
    const left = Math.max(0, x(row.start));
    const tier = ends.findIndex((end) => end <= left);
    if (tier < 0 || row.finish < layout.view.from) continue;
    const letters = [...plain(row.id)];
    const text = letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : letters.join("");
    ends[tier] = left + (LETTER_WIDTH * text.length + LABEL_GAP) * layout.rem;
    labels.push({ row, text, left, tier });
  }
  return labels;
}
