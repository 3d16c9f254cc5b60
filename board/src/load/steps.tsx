/** Choosing between days and weeks. */

import type { VNode } from "preact";
import type { Control } from "../forms/fields";
import type { Step } from "./spans";

export function Steps({ value, onChange }: Control<Step>): VNode {
  const button = (step: Step, name: string): VNode => (
    <button type="button" aria-pressed={step === value} onClick={() => onChange(step)}>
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
