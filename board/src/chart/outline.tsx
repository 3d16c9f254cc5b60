/** The whole plan in two strips above the chart, so that late jobs are in sight even though they run last. */

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { isLate, type Row, rowAt } from "../daemon/plan";
import { LOOKS } from "../views/parts";
import type { Jobs } from "../views/rows";
import { count } from "../words/text";
import type { Viewport } from "./axis";

/** A strip is drawn in so many columns, whatever its width and the number of jobs. */
const COLUMNS = 1000;

interface Strip {
  kind: "accepted" | "late";
  name: string;
  /** By start. */
  rows: Row[];
  finish: number;
  path: string;
}

function toStrips({ plan, shown }: Jobs): { whole: Viewport; strips: Strip[] } {
  const all = shown.map((at) => rowAt(plan, at));
  const from = all.reduce((first, row) => Math.min(first, row.start), Number(plan.instance.clock));
  const lastOf = (rows: Row[]): number => rows.reduce((last, row) => Math.max(last, row.finish), from);
  const whole = { from, span: Math.max(1, lastOf(all) - from) };
  const strip = (kind: Strip["kind"], name: string): Strip => {
    const rows = all.filter((row) => isLate(row) === (kind === "late"));
    return { kind, name, rows, finish: lastOf(rows), path: pathOf(rows, whole) };
  };
  return { whole, strips: [strip("accepted", "on time"), strip("late", "late")] };
}

/** One rectangle for each stretch of columns that holds work. */
function pathOf(rows: Row[], { from, span }: Viewport): string {
  const stretches: { left: number; right: number }[] = [];
  for (const { start, finish } of rows) {
    const left = Math.min(COLUMNS - 2, Math.floor(((start - from) / span) * COLUMNS));
    const right = Math.max(left + 2, Math.ceil(((finish - from) / span) * COLUMNS));
    const last = stretches.at(-1);
    if (last && left <= last.right) last.right = Math.max(last.right, right);
    else stretches.push({ left, right });
  }
  return stretches.map(({ left, right }) => `M${left} 0H${right}V1H${left}z`).join("");
}

export function Outline({ jobs, view, gutter }: { jobs: Jobs; view: Viewport; gutter: number }): VNode {
  const { units, select } = jobs;
  const { whole, strips } = useMemo(() => toStrips(jobs), [jobs.shown]);
  const column = (time: number): number => Math.max(0, Math.min(COLUMNS, ((time - whole.from) / whole.span) * COLUMNS));
  const left = column(view.from);
  const right = column(view.from + view.span);

  /** A click on the strip selects the job at that time. A click on its name, or a key, selects its first job. */
  const goTo = ({ rows }: Strip, { clientX, detail }: MouseEvent, button: Element): void => {
    const box = button.querySelector("svg")?.getBoundingClientRect();
    const isByKey = detail === 0;
    const share = box && !isByKey ? (clientX - box.left) / box.width : 0;
    const row = rows.find(({ finish }) => finish >= whole.from + share * whole.span) ?? rows.at(-1);
    if (row) select(row.id);
  };
  const drawn = strips.filter(({ rows }) => rows.length > 0);
  return (
    <nav class="whole" aria-label="Whole plan" style={{ "--gutter": `${gutter}px` }}>
      {drawn.map((strip) => (
        <button
          key={strip.kind}
          type="button"
          class={strip.kind}
          onClick={(event) => goTo(strip, event, event.currentTarget)}
        >
          <span class="badge">
            <i aria-hidden="true">{LOOKS[strip.kind].sign}</i>
            {count(strip.rows.length)} {strip.name}
          </span>
          <svg viewBox={`0 0 ${COLUMNS} 1`} preserveAspectRatio="none" aria-hidden="true">
            <path d={strip.path} />
            <rect x={left} width={Math.max(right - left, 1)} height={1} />
          </svg>
          <small>done by {units.deadlineToMinute(strip.finish)}</small>
        </button>
      ))}
    </nav>
  );
}
