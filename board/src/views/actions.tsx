/** What can be done with the selected job: start, finish, pause, promise and cancel it. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { api } from "../daemon/link";
import type { Row } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import type { Units } from "../words/units";
import { type Action, readField } from "./hooks";
import { NO_TIME, Problem, TextField, TimeField } from "./parts";

interface Props {
  instance: Instance;
  units: Units;
  row: Row;
  action: Action;
}

export function Actions({ instance, units, row, action }: Props): VNode {
  const [entered, setEntered] = useState(NO_TIME);
  const [leftText, setLeftText] = useState("");
  const [cancelling, setCancelling] = useState(false);
  const time = readField(entered.date + entered.time, () => {
    if (!entered.time) throw new RangeError("give the time of day too");
    return BigInt(units.readTime(entered));
  });
  const running = row.kind === "running";
  const left = readField(running ? leftText : "", () => BigInt(units.readDuration(leftText)));
  const job = { instance: instance.name, jobId: row.id };
  const report = async (call: "startJob" | "pauseJob" | "completeJob", more = {}): Promise<void> => {
    const request = { ...job, time: time.value, ...more };
    if (!(await action.run((options) => api.value[call]({ ...request, options }, PROMPTLY)))) return;
    setEntered(NO_TIME);
    setLeftText("");
  };
  const promise = { instance: instance.name, update: { id: row.id, mandatory: true } };
  return (
    <>
      <div class="buttons" aria-busy={action.busy}>
        {/* Each button keeps its place, or the second half of a double click would land on another. */}
        <button
          type="button"
          class={running ? "" : "primary"}
          disabled={running || !!time.problem}
          onClick={() => report("startJob")}
        >
          Start
        </button>
        <button
          type="button"
          class={running ? "primary" : ""}
          disabled={!!time.problem}
          onClick={() => report("completeJob")}
        >
          Finish
        </button>
        <button
          type="button"
          disabled={!running || !!time.problem || !!left.problem}
          onClick={() => report("pauseJob", { remaining: left.value })}
        >
          Pause
        </button>
        <button
          type="button"
          disabled={running || row.kind === "promised"}
          onClick={() => action.run((options) => api.value.updateJob({ ...promise, options }, PROMPTLY))}
        >
          Promise
        </button>
        <button type="button" aria-expanded={cancelling} onClick={() => setCancelling(!cancelling)}>
          {cancelling ? "Keep job" : "Cancel job"}
        </button>
        {cancelling && (
          <button
            type="button"
            class="danger"
            onClick={() => action.run((options) => api.value.removeJob({ ...job, options }, PROMPTLY))}
          >
            Yes, cancel it for good
          </button>
        )}
      </div>
      <details>
        <summary>
          {running
            ? "Finished or paused at another time than now, or with other work left"
            : "Started or finished at another time than now"}
        </summary>
        <TimeField name="At" hint="A time alone is today." units={units} value={entered} onChange={setEntered} />
        {running && (
          <TextField name="Work left after a pause" placeholder="as planned" value={leftText} onChange={setLeftText} />
        )}
      </details>
      <Problem of={time} />
      <Problem of={left} />
    </>
  );
}
