/** Virtual scrolling for the chart and the table: however long the list, only the rows in sight are rendered. */

import type { ComponentChildren, RefObject, VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { type Plan, type Row, rowAt } from "../daemon/plan";
import { count } from "../words/text";
import type { Units } from "../words/units";
import type { Rights } from "./rights";

/** The jobs that pass the search, and which one is selected. */
export interface Jobs extends Rights {
  plan: Plan;
  units: Units;
  /** The indices in the plan of the jobs that pass the search. */
  shown: number[];
  /** Identifies the search and the filter. When it changes, a list scrolls back to its top. */
  search: string;
  selected: string | undefined;
  select(id: string): void;
}

/** What the scrolling needs to know of a list, be it of jobs or of machines. */
export interface List extends Pick<Jobs, "search" | "selected"> {
  length: number;
  /** The rows that hold the selected job, in order. */
  rowsOfSelected(): number[];
}

export interface Rows {
  first: number;
  /** How many rows there is room for. */
  room: number;
  /** How many pixels there are to scroll. */
  travel: number;
  onScroll(): void;
}

/** Browsers cut off elements that are much taller than this. */
const MOST_TRAVEL = 8_000_000;

function rowOfSelected({ plan, shown, selected }: Jobs): number | undefined {
  if (selected === undefined) return undefined;
  const at = shown.indexOf(plan.ids.indexOf(selected));
  return at < 0 ? undefined : at;
}

export function jobList(jobs: Jobs): List {
  const { shown, search, selected } = jobs;
  return {
    length: shown.length,
    search,
    selected,
    rowsOfSelected: () => {
      const at = rowOfSelected(jobs);
      return at === undefined ? [] : [at];
    },
  };
}

export function rowsInSight({ plan, shown }: Jobs, { first, room }: Rows): Row[] {
  return shown.slice(first, first + room).map((at) => rowAt(plan, at));
}

export function useRows(frame: RefObject<HTMLElement | null>, list: List, height: number, rowHeight: number): Rows {
  const [top, setTop] = useState(0);
  const room = Math.max(1, Math.floor(height / rowHeight));
  const rowsOutOfSight = Math.max(0, list.length - room);
  // A very long list scrolls by less than a row's height for each row.
  const pixelsPerRow = Math.min(rowHeight, MOST_TRAVEL / rowsOutOfSight);
  const first = Math.max(0, Math.min(rowsOutOfSight, Math.round(top / pixelsPerRow)));
  const onScroll = (): void => setTop(frame.current?.scrollTop ?? 0);
  const scrollTo = (row: number): void => {
    frame.current?.scrollTo({ top: row * pixelsPerRow });
    onScroll();
  };
  useLayoutEffect(() => scrollTo(0), [list.search]);
  // A new selection is brought into sight. A new plan leaves the scrolling alone.
  useLayoutEffect(() => {
    if (list.selected === undefined) return;
    const selectedRows = list.rowsOfSelected();
    const [topRow] = selectedRows;
    if (topRow === undefined) return;
    const inSight = selectedRows.filter((row) => row >= first && row < first + room);
    if (inSight.length === selectedRows.length) return;
    const canAllBeInSight = Math.max(...selectedRows) - topRow < room;
    if (!canAllBeInSight && inSight.length > 0) return;
    // When the down key leaves the last row in sight, the list scrolls by one row and not by a page.
    const isJustBelow = selectedRows.length === 1 && topRow === first + room;
    scrollTo(isJustBelow ? first + 1 : topRow);
  }, [list.selected, room]);
  return { first, room, travel: Math.ceil(rowsOutOfSight * pixelsPerRow), onScroll };
}

export function selectByKey(event: KeyboardEvent, jobs: Jobs, { first, room }: Pick<Rows, "first" | "room">): void {
  const offsets: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: room,
    PageUp: -room,
    End: Infinity,
    Home: -Infinity,
  };
  const offset = offsets[event.key];
  if (offset === undefined) return;
  event.preventDefault();
  const at = rowOfSelected(jobs);
  // With no selected job in the list, the arrow and page keys select the first row in sight.
  const wanted = at === undefined && Number.isFinite(offset) ? first : (at ?? 0) + offset;
  const index = jobs.shown[Math.max(0, Math.min(jobs.shown.length - 1, wanted))];
  if (index !== undefined) jobs.select(rowAt(jobs.plan, index).id);
}

/** `1 to 20 of 300`, if some rows are out of sight. */
export function RowRange({ rows: { first, room }, total }: { rows: Rows; total: number }): VNode | null {
  if (total <= room) return null;
  return (
    <small>
      {count(first + 1)} to {count(first + room)} of {count(total)}
    </small>
  );
}

interface Props {
  frame: RefObject<HTMLDivElement | null>;
  rows: Rows;
  label: string;
  onKeyDown(event: KeyboardEvent): void;
  children: ComponentChildren;
}

/** Its content stays in place while an empty block below it gives the scroll bar its length. */
export function Scroller({ frame, rows, label, onKeyDown, children }: Props): VNode {
  return (
    // biome-ignore lint/a11y/useSemanticElements: it groups no form fields
    <div
      class="scroller"
      ref={frame}
      role="group"
      aria-label={label}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls and takes keys, so it needs the focus
      tabIndex={0}
      onScroll={rows.onScroll}
      onKeyDown={onKeyDown}
    >
      <div class="in-sight">{children}</div>
      <div style={{ height: `${rows.travel}px` }} />
    </div>
  );
}
