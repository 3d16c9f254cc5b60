/** An order's way through the plant, step by step. A step opens to take reports and pins. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Row, StepRow } from "../daemon/plan";
import { placedSteps } from "../daemon/steps";
import type { FormProps } from "../forms/confirmation";
import { canPin, type PinDraft, waitsForMachine, withPin } from "../forms/pin-lists";
import { type Report, Reports } from "../forms/reports";
import { finishOf, startOf } from "../words/facts";
import { placeOf } from "../words/progress";
import { plain } from "../words/text";
import { type Units, unitsOf } from "../words/units";
import type { Jobs } from "./rows";

interface Props extends FormProps {
  jobs: Jobs;
  row: Row;
  open: Report | undefined;
  onOpen(report: Report | undefined): void;
  onPin(draft: PinDraft): void;
}

export function Steps({ jobs, row, onPin, ...props }: Props): VNode {
  const [opened, setOpened] = useState<string>();
  const toggle = ({ id }: StepRow): void => {
    setOpened(opened === id ? undefined : id);
    props.onOpen(undefined);
  };
  const pinning = (step: StepRow): VNode => {
    const placed = { order: row, step };
    if (!step.isPinned && !canPin(placed, step.machine)) {
      return <small>To pin it, first pin or start the steps before it.</small>;
    }
    const draft = (): PinDraft => withPin(placedSteps(jobs.plan), placed, step.machine);
    return (
      <button type="button" class="add" onClick={() => onPin(draft())}>
        {step.isPinned ? "Pins of" : "Pin it on"} {plain(step.machine)}
      </button>
    );
  };
  return (
    <ol class="steps" aria-label="Steps">
      {row.steps.map((step) => {
        const isOpen = opened === step.id && step.state !== "done";
        return (
          <li key={step.id} class={`is-${step.state}`}>
            <button
              type="button"
              disabled={!jobs.mayReport || step.state === "done"}
              aria-expanded={isOpen}
              onClick={() => toggle(step)}
            >
              <Summary step={step} units={unitsOf(props.instance)} />
            </button>
            {isOpen && <Reports {...props} row={row} step={step} />}
            {isOpen && jobs.mayWrite && waitsForMachine(step) && pinning(step)}
          </li>
        );
      })}
    </ol>
  );
}

function Summary({ step, units }: { step: StepRow; units: Units }): VNode {
  const notes = [
    units.duration(step.takes) + (step.isPaused ? " left" : ""),
    step.machine !== step.centre && step.machine && `on ${placeOf(step)}`,
    step.isPinned && "pinned",
    step.changeover > 0 && `after a changeover of ${units.duration(step.changeover)}`,
    step.wait > 0 && `then waits ${units.elapsed(step.wait)}`,
    step.labels,
  ];
  return (
    <>
      <b>
        {plain(step.id)} {plain(step.centre)}
      </b>{" "}
      <span class="state">{step.isPaused ? "paused" : step.state}</span>{" "}
      <span>
        {startOf(step, units)} to {finishOf(step, units)}
      </span>{" "}
      <small>{notes.filter(Boolean).join(", ")}</small>
    </>
  );
}
