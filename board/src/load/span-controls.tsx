/** Choosing between days and weeks, and the columns that a table has for them. */

import type { VNode } from "preact";
import type { Control } from "../forms/fields";
import type { Size } from "../views/hooks";
import { MONTHS, WEEKDAYS } from "../words/units";
import type { Span, SpanKind } from "./spans";

/** In rem: all that stands before the first day or week, and each of those. */
const FIXED_WIDTH = 12;
const COLUMN_WIDTH = 4.9;
const MOST_COLUMNS = 14;

export function spanColumnCount({ width, rem }: Size): number {
  return Math.max(3, Math.min(MOST_COLUMNS, Math.floor((width / rem - FIXED_WIDTH) / COLUMN_WIDTH)));
}

export function SpanHeading({ span: { first, name, kind } }: { span: Span }): VNode {
  return (
    <th scope="col" title={name}>
      {kind === "week" ? `Week ${first.weekOfYear}` : WEEKDAYS[first.dayOfWeek - 1]}
      <small>
        {first.day} {MONTHS[first.month - 1]}
      </small>
    </th>
  );
}

export function SpanKindToggle({ value, onChange }: Control<SpanKind>): VNode {
  const button = (kind: SpanKind, name: string): VNode => (
    <button type="button" aria-pressed={kind === value} onClick={() => onChange(kind)}>
      {name}
    </button>
  );
  return (
    <div class="toggles">
      {button("day", "Days")}
      {button("week", "Weeks")}
    </div>
  );
}
