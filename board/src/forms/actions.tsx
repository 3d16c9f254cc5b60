/** What a planner can do with the selected job or order. Each shows its effect first. */

import type { VNode } from "preact";
import { type Change, changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import { isPlant, nounOf, type Row } from "../daemon/plan";
import { plain } from "../words/text";
import type { Units } from "../words/units";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import { EditJob } from "./edit-job";

/** The form that is open under the buttons. A change may begin with an offered due date. */
export interface Edit {
  name: "Change" | "Promise" | "Take back promise" | "Remove" | "Finish order";
  offered?: number;
}

interface Props extends FormProps {
  row: Row;
  open: Edit | undefined;
  onOpen(edit: Edit | undefined): void;
}

export function Actions({ row, open, onOpen, ...props }: Props): VNode {
  const { instance, units } = props;
  const opener = (name: Edit["name"], isPossible = true, label: string = name): VNode => (
    <button
      type="button"
      disabled={!isPossible}
      aria-expanded={open?.name === name}
      onClick={() => onOpen(open?.name === name ? undefined : { name })}
    >
      {label}
    </button>
  );
  const onDone = (): void => onOpen(undefined);
  const confirm = (label: string, change: Change): VNode => (
    <Confirm {...props} label={label} change={{ value: change }} onDone={onDone} />
  );
  const promising = (mandatory: boolean, loss?: string): Change =>
    changeBy(api.value.updateJob, { instance: instance.name, update: { id: row.id, mandatory } }, loss);
  const job = { instance: instance.name, jobId: row.id };
  const id = plain(row.id);
  const promiseLoss = `${id} loses ${promiseOf(row, units)}. Any later order may then make it late.`;
  const removal = changeBy(api.value.removeJob, job, removalLoss(row, units));
  const completion = changeBy(api.value.completeJob, job, `This marks all open steps of ${id} as done, for good.`);

  return (
    <>
      <div class="actions">
        {opener("Change")}
        {opener("Promise", row.kind !== "running" && row.kind !== "promised")}
        {opener("Remove", true, `Remove ${nounOf(instance)}`)}
        {isPlant(instance) && opener("Finish order")}
        {row.mandatory && opener("Take back promise")}
      </div>
      {open?.name === "Change" && <EditJob {...props} row={row} offered={open.offered} onDone={onDone} />}
      {open?.name === "Promise" && confirm("Promise it", promising(true))}
      {open?.name === "Take back promise" && confirm("Yes, take it back", promising(false, promiseLoss))}
      {open?.name === "Remove" && confirm("Yes, remove it for good", removal)}
      {open?.name === "Finish order" && confirm("Yes, the whole order is done", completion)}
    </>
  );
}

function promiseOf({ due }: Row, units: Units): string {
  return `its promise for ${units.deadline(due)}`;
}

function removalLoss(row: Row, units: Units): string {
  const hasBegun =
    row.kind === "running" ||
    row.steps.some((step) => step.isPaused || step.state === "running" || step.state === "done");
  const alsoLost: string[] = [];
  if (row.mandatory) alsoLost.push(promiseOf(row, units));
  if (hasBegun) alsoLost.push("the work that was reported");
  const along = alsoLost.length > 0 ? `, with ${alsoLost.join(" and ")}` : "";
  return `This removes ${plain(row.id)}${along}. It cannot be undone.`;
}
