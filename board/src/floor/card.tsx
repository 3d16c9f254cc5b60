/** One step on an operator's page: what it is, whether the part is there, and the buttons to report it. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { isLate } from "../daemon/plan";
import type { Placed } from "../daemon/steps";
import type { FormProps } from "../forms/confirmation";
import { type Report, Reports } from "../forms/reports";
import { Badge } from "../views/parts";
import { finishOf, startOf } from "../words/facts";
import { nextDestination, readiness } from "../words/progress";
import { plain } from "../words/text";
import { withoutToday } from "../words/units";

interface Props extends FormProps, Placed {
  machine: string;
  position: "Running" | "Next" | "Later";
  isFirst: boolean;
  hasButtons: boolean;
  /** For a step whose buttons can be shown and hidden. */
  onToggle: (() => void) | undefined;
}

export function Card({ order, step, machine, position, isFirst, hasButtons, onToggle, ...props }: Props): VNode {
  const { instance, units } = props;
  const [open, setOpen] = useState<Report>();
  const isRunning = step.state === "running";
  const end = step.finish > instance.clock ? `until ${finishOf(step, units)}` : "and its planned time is up";
  const state = isRunning ? `Running since ${startOf(step, units)}, ${end}` : readiness(order, step, units);
  const takes = units.duration(step.takes) + (step.isPaused ? " left" : "");
  const notes = [
    isRunning ? `Takes ${takes}` : `${takes}, from ${startOf(step, units)}`,
    step.changeover > 0 && `changeover of ${units.duration(step.changeover)} first`,
    step.isPinned && "pinned",
    nextDestination(order, step),
  ];
  const labels = [order.labels, step.labels, step.family && `family: ${plain(step.family)}`].filter(Boolean).join(", ");
  return (
    <article
      class={`panel work is-${step.state} ${isFirst ? "first" : ""}`}
      aria-label={`${plain(order.id)} step ${plain(step.id)}`}
    >
      <div class="what">
        <div>
          <small>
            {position}
            {step.isPaused && ", paused"}
          </small>
          <h4>
            {plain(order.id)} <span>step {plain(step.id)}</span>
          </h4>
        </div>
        {(isLate(order) || order.mandatory) && <Badge kind={order.kind} />}
        {onToggle && (
          <button type="button" aria-expanded={hasButtons} onClick={onToggle}>
            Report
          </button>
        )}
      </div>
      {labels && <p class="labels">{labels}</p>}
      <p class="readiness">{withoutToday(state, instance.clock, units)}</p>
      <small>{withoutToday(notes.filter(Boolean).join(" · "), instance.clock, units)}</small>
      {hasButtons && <Reports {...props} row={order} step={step} atMachine={machine} open={open} onOpen={setOpen} />}
    </article>
  );
}
