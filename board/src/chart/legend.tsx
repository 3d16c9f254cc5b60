/** What the chart's shapes mean. It names only those that this plan can have. */

import type { VNode } from "preact";
import { isPlant, KINDS, type Plan } from "../daemon/plan";
import { LOOKS } from "../views/parts";
import { backAt } from "../words/machines";
import { Patterns } from "./shapes";

export function Legend({ plan, shaded }: { plan: Plan; shaded: boolean }): VNode {
  const { machines, clock } = plan.instance;
  const anyDown = machines.some((machine) => backAt(machine, clock) !== undefined);
  const entry = (name: string, sample: VNode): VNode => (
    <li key={name}>
      <svg viewBox="0 0 28 16" aria-hidden="true">
        {sample}
      </svg>
      {name}
    </li>
  );
  const bars = KINDS.map((kind) =>
    entry(
      LOOKS[kind].name,
      <g class={kind}>
        <rect class="bar" x={1} y={1} width={26} height={14} rx={3} />
        <text class="glyph" x={14} y={8} font-size={11}>
          {LOOKS[kind].onBar}
        </text>
      </g>,
    ),
  );
  return (
    <ul class="legend" aria-label="Legend">
      {bars}
      {entry("due", <path class="due" d="M14 2l6 6-6 6-6-6z" />)}
      {plan.hasReleases && entry("release", <path class="release" d="M17 2h-6v12h6" />)}
      {anyDown && entry("down", <rect class="down" width={28} height={16} />)}
      {isPlant(plan.instance) && entry("pinned", <circle class="pin" cx={14} cy={8} r={4.5} />)}
      {plan.instance.workCentres.some(({ changeover }) => changeover > 0n) &&
        entry("changeover", <path class="changeover" d="M10 13v-9l9 9z" />)}
      {shaded && entry("closed", <rect class="closed" width={28} height={16} />)}
      <Patterns />
    </ul>
  );
}
