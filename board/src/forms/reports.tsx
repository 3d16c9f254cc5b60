/** Reports from the floor, for a job or for one step of an order: start, pause, done and work left. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Change, changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import { machinesOfCentre, type Row, type StepRow } from "../daemon/plan";
import type { Trial } from "../daemon/trial";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import type { Answer } from "../views/hooks";
import { useKept } from "../views/kept";
import { Problem } from "../views/parts";
import { backAt, runningOn } from "../words/machines";
import { readiness } from "../words/progress";
import { plain } from "../words/text";
import type { Units } from "../words/units";
import { Confirm } from "./confirm";
import { type FormProps, makeAtOnce } from "./confirmation";
import { attempt, type Choice, DurationField, Fold, isFilled, NO_TIME, readField, Select, TimeField } from "./fields";
import { readReportTime } from "./report-time";

export type Report = "Start" | "Finish" | "Pause" | "Work left";

interface Props extends FormProps {
  row: Row;
  /** In a plant, the step of the order that the reports are for. */
  step?: StepRow;
  /** The form that is open under the buttons. */
  open: Report | undefined;
  onOpen(report: Report | undefined): void;
  /** Set only on an operator's page, which offers no other machine. It is empty at an unlimited centre. */
  atMachine?: string;
}

const CONFIRM_LABELS: Record<Report, string> = {
  Start: "Yes, start it",
  Finish: "Yes, it is done",
  Pause: "Pause it",
  "Work left": "Save work left",
};

/** A start is one press, unless it is out of the ordinary. The others show their effect first. */
export function Reports({ row, step, open: opened, onOpen, atMachine, ...props }: Props): VNode {
  const { instance, units, action } = props;
  const subject = JSON.stringify([row.id, step?.id]);
  const [entered, setEntered] = useKept(`time of ${subject}`, NO_TIME);
  const [left, setLeft] = useKept(`work left of ${subject}`, "");
  const [picked, setPicked] = useState("");
  const isRunning = step ? step.state === "running" : row.kind === "running";
  // A breakdown or a colleague may stop the work while the form for a pause is open.
  const open = opened === "Pause" && !isRunning ? undefined : opened;
  const own = instance.machines.find((machine) => machine.name === atMachine);
  const isMachineDown = own !== undefined && backAt(own, instance.clock) !== undefined;
  const started = isRunning ? (step ?? row).start : undefined;
  const name = step ? `step ${plain(step.id)} of ${plain(row.id)}` : plain(row.id);

  const changeFor = (report: Report): Change => {
    const time = isFilled(entered) ? BigInt(readReportTime(entered, started, instance, units)) : undefined;
    const remaining = (): bigint | undefined => (left.trim() ? BigInt(units.readDuration(left)) : undefined);
    const request = { instance: instance.name, jobId: row.id, step: step?.id, time };
    switch (report) {
      case "Start":
        return changeBy(api.value.startJob, { ...request, machine: atMachine ?? picked });
      case "Pause":
        return changeBy(api.value.pauseJob, { ...request, remaining: remaining() });
      case "Finish": {
        const loss = `Nobody has reported the start of ${name}. This takes it off the plan as done, for good.`;
        return changeBy(api.value.completeJob, request, isRunning ? undefined : loss);
      }
      case "Work left": {
        const update = { id: row.id, step: step?.id, processingTime: remaining(), remaining: true };
        return changeBy(api.value.updateJob, { instance: instance.name, update });
      }
    }
  };
  const onDone = (): void => {
    setEntered(NO_TIME);
    setLeft("");
    setPicked("");
    onOpen(undefined);
  };
  const isEarly = step?.state === "waiting";
  const needsNoPreview = (report: Report): boolean => {
    if (isFilled(entered)) return false;
    if (report === "Start") return !isEarly;
    return report === "Finish" && isRunning && atMachine === undefined;
  };
  const press = async (report: Report): Promise<void> => {
    if (!needsNoPreview(report)) return onOpen(open === report ? undefined : report);
    if (await makeAtOnce(props, changeFor(report))) onDone();
  };
  const button = (report: Report, isPossible: boolean, isNext = false): VNode => (
    <button
      type="button"
      class={isNext && !open ? "primary" : ""}
      disabled={!isPossible}
      aria-expanded={open === report}
      onClick={() => press(report)}
    >
      {report === "Finish" && step ? "Done" : report}
    </button>
  );
  const change = (report: Report): Answer<Change> =>
    report === "Work left" ? readField(left, () => changeFor(report)) : attempt(() => changeFor(report));
  const others = freeMachines(instance, step);

  return (
    <div class="reports">
      {/* Each button keeps its place, or the second half of a double click would land on another. */}
      <div class="actions" aria-busy={action.busy}>
        {button("Start", !isRunning && !isMachineDown, !isRunning && !isEarly)}
        {button("Finish", true, isRunning)}
        {button("Pause", isRunning)}
        {button("Work left", true)}
      </div>
      {!isRunning && atMachine === undefined && others.length > 0 && (
        <Select name="Start on" choices={others} value={picked} onChange={setPicked} />
      )}
      {open !== "Work left" && (
        <Fold
          name={`${isRunning ? "Finished or paused" : "Started or finished"} at another time than now`}
          isFilled={isFilled(entered)}
        >
          <TimeField
            name="At"
            hint="A time alone is the nearest."
            units={units}
            value={entered}
            onChange={setEntered}
          />
        </Fold>
      )}
      {!open && isFilled(entered) && <Problem of={change("Finish")} />}
      {open === "Start" && step && isEarly && (
        <p class="note caution">{readiness(row, step, units)}. Start it all the same?</p>
      )}
      {(open === "Pause" || open === "Work left") && (
        <DurationField
          name="Work that is left"
          placeholder={open === "Pause" ? "as planned" : "45m"}
          units={units}
          value={left}
          onChange={setLeft}
        />
      )}
      {open && (
        <Confirm
          {...props}
          label={CONFIRM_LABELS[open]}
          change={change(open)}
          details={(trial) => isFilled(entered) && timeInWords(trial, units)}
          onDone={onDone}
        />
      )}
    </div>
  );
}

function timeInWords({ event: { time, clock }, before }: Trial, units: Units): string {
  if (time === undefined) return "";
  const at = `At ${units.time(Number(time))}.`;
  if (clock <= before.clock || before.followClock) return at;
  return `${at} That moves the clock on by ${units.elapsed(Number(clock - before.clock))}.`;
}

/** The choices of a machine to start on. Empty where there is only one machine. */
function freeMachines(instance: Instance, step: StepRow | undefined): Choice[] {
  const own = step ? machinesOfCentre(instance, step.centre) : instance.machines;
  if (own.length < 2) return [];
  const free = own.filter(
    (machine) => runningOn(instance, machine.name) === undefined && backAt(machine, instance.clock) === undefined,
  );
  return [
    ["", "Start on the planned machine, or any that is free"],
    ...free.map(({ name }): Choice => [name, `Start on machine ${plain(name)}`]),
  ];
}
