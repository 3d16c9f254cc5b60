/** What can be done with the selected job. A start and a finish are one press; the rest show their effect first. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import type { Row } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { Problem } from "../views/parts";
import { backAt } from "../words/machines";
import { plain } from "../words/text";
import { Confirm, type FormProps } from "./confirm";
import { EditJob } from "./edit-job";
import { attempt, type Choice, NO_TIME, readField, Select, TextField, TimeField } from "./fields";

/** The form that is open under the buttons. A change may begin with an offered due date. */
export interface Step {
  name: "Pause" | "Change" | "Promise" | "Remove job";
  offered?: number;
}

interface Props extends FormProps {
  row: Row;
  step: Step | undefined;
  onStep(step: Step | undefined): void;
}

export function Actions({ row, step, onStep, ...props }: Props): VNode {
  const { instance, units, action } = props;
  const [entered, setEntered] = useState(NO_TIME);
  const [machine, setMachine] = useState("");
  const time = readField(entered.date + entered.time, () => {
    if (!entered.time) throw new RangeError("give the time of day too");
    return BigInt(units.readTime(entered));
  });
  const running = row.kind === "running";
  const job = { instance: instance.name, jobId: row.id };
  const onDone = (): void => {
    setEntered(NO_TIME);
    setMachine("");
    onStep(undefined);
  };
  const reports = {
    Start: changeBy(api.value.startJob, { ...job, time: time.value, machine }),
    Finish: changeBy(api.value.completeJob, { ...job, time: time.value }),
  };
  const report = (name: keyof typeof reports, isNext: boolean, disabled: boolean): VNode => (
    <button
      type="button"
      class={isNext && !step ? "primary" : ""}
      disabled={disabled || !!time.problem}
      onClick={async () => (await action.run(reports[name].send)) && onDone()}
    >
      {name}
    </button>
  );
  const opener = (name: Step["name"], disabled: boolean): VNode => (
    <button
      type="button"
      disabled={disabled}
      aria-expanded={step?.name === name}
      onClick={() => onStep(step?.name === name ? undefined : { name })}
    >
      {name}
    </button>
  );
  const form = { ...props, onDone };
  const promise = changeBy(api.value.updateJob, { instance: instance.name, update: { id: row.id, mandatory: true } });
  const remove = changeBy(api.value.removeJob, job);
  return (
    <>
      {/* Each button keeps its place, or the second half of a double click would land on another. */}
      <div class="actions" aria-busy={action.busy}>
        {report("Start", !running, running)}
        {report("Finish", running, false)}
        {opener("Pause", !running)}
        {opener("Change", false)}
        {opener("Promise", running || row.kind === "promised")}
        {opener("Remove job", false)}
      </div>
      {!running && !step && instance.machines.length > 1 && (
        <Select name="Start on" choices={freeMachines(instance)} value={machine} onChange={setMachine} />
      )}
      {(!step || step.name === "Pause") && (
        <details>
          <summary>{running ? "Finished or paused" : "Started or finished"} at another time than now</summary>
          <TimeField name="At" hint="A time alone is today." units={units} value={entered} onChange={setEntered} />
        </details>
      )}
      <Problem of={time} />
      {step?.name === "Pause" && !time.problem && <Pause {...form} id={row.id} time={time.value} />}
      {step?.name === "Change" && <EditJob {...form} row={row} offered={step.offered} />}
      {step?.name === "Promise" && <Confirm {...form} label="Promise it" change={{ value: promise }} />}
      {step?.name === "Remove job" && (
        <Confirm {...form} label="Yes, remove it for good" change={{ value: remove }} danger />
      )}
    </>
  );
}

function freeMachines({ machines, runningJobs, clock }: Instance): Choice[] {
  const busy = new Set(runningJobs.map((job) => job.machine));
  const free = machines.filter((machine) => !busy.has(machine.name) && backAt(machine, clock) === undefined);
  return [
    ["", "Start on the planned machine, or any that is free"],
    ...free.map(({ name }): Choice => [name, `Start on machine ${plain(name)}`]),
  ];
}

function Pause({ id, time, ...props }: FormProps & { id: string; time: bigint | undefined; onDone(): void }): VNode {
  const [left, setLeft] = useState("");
  const change = attempt(() => {
    const remaining = left.trim() ? BigInt(props.units.readDuration(left)) : undefined;
    return changeBy(api.value.pauseJob, { instance: props.instance.name, jobId: id, time, remaining });
  });
  return (
    <>
      <TextField name="Work left" placeholder="as planned" value={left} onChange={setLeft} />
      <Confirm {...props} label="Pause it" change={change} />
    </>
  );
}
