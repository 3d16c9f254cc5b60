/** Virtual scrolling for the chart and the table: however long the list, only the rows in sight are rendered. */

import type { ComponentChildren, RefObject, VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { type Plan, type Row, rowAt } from "../daemon/plan";
import type { Units } from "../words/units";
import type { Rights } from "./rights";

/** The jobs that pass the search, and which one is selected. */
export interface Jobs extends Rights {
  plan: Plan;
  units: Units;
  /** Their places in the plan. */
  shown: number[];
  /** Changes when the search does. */
  search: string;
  selected: string | undefined;
  select(id: string): void;
}

/** What the scrolling needs to know of a list, be it of jobs or of machines. */
export interface List extends Pick<Jobs, "search" | "selected"> {
  length: number;
  /** The rows that hold the selected job, in order. */
  placesOfSelected(): number[];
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

function placeOfSelected({ plan, shown, selected }: Jobs): number | undefined {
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
    placesOfSelected: () => {
      const at = placeOfSelected(jobs);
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
  const beyond = Math.max(0, list.length - room);
  const pitch = Math.min(rowHeight, MOST_TRAVEL / beyond);
  const first = Math.max(0, Math.min(beyond, Math.round(top / pitch)));
  const onScroll = (): void => setTop(frame.current?.scrollTop ?? 0);
  const scrollTo = (row: number): void => {
    frame.current?.scrollTo({ top: row * pitch });
    onScroll();
  };
  useLayoutEffect(() => scrollTo(0), [list.search]);
  // A new selection is brought into sight. A new plan leaves the scrolling alone.
  useLayoutEffect(() => {
    const places = list.selected === undefined ? [] : list.placesOfSelected();
    const [at] = places;
    const inSight = places.filter((place) => place >= first && place < first + room);
    const fits = (places.at(-1) ?? 0) - (at ?? 0) < room;
    if (at === undefined || inSight.length === places.length || (!fits && inSight.length > 0)) return;
    scrollTo(places.length === 1 && at === first + room ? first + 1 : at);
  }, [list.selected, room]);
  return { first, room, travel: Math.ceil(beyond * pitch), onScroll };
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
  const at = placeOfSelected(jobs);
  // With no selected job in the list, the arrow and page keys select the first row in sight.
  const wanted = at === undefined && Number.isFinite(offset) ? first : (at ?? 0) + offset;
  const place = jobs.shown[Math.max(0, Math.min(jobs.shown.length - 1, wanted))];
  if (place !== undefined) jobs.select(rowAt(jobs.plan, place).id);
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
