/** What is seldom changed: machines and centres, a clock that is moved by hand, and whether the instance exists. */

import type { VNode } from "preact";
import { changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import { isPlant } from "../daemon/plan";
import { useKept } from "../views/kept";
import { Centres } from "./centres";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import { Delete } from "./delete";
import { Group, NO_TIME, readField, TimeField } from "./fields";
import { readStart } from "./job-fields";
import { Machines } from "./machines";

export function Settings(props: FormProps): VNode {
  const { instance } = props;
  return (
    <>
      {isPlant(instance) ? <Centres {...props} /> : <Machines {...props} />}
      {!instance.followClock && <Clock {...props} />}
      <Group name={isPlant(instance) ? "This plant" : "This work centre"}>
        <Delete instance={instance} />
      </Group>
    </>
  );
}

function Clock(props: FormProps): VNode {
  const { instance, units } = props;
  const [entered, setEntered] = useKept("clock", NO_TIME);
  const change = readField(entered.date + entered.time, () => {
    const time = readStart(entered, units);
    const allowBackwards = time < instance.clock;
    const loss = `This turns the clock back by ${units.elapsed(Number(instance.clock - time))}. Do that only to mend a mistake.`;
    return changeBy(
      api.value.advanceClock,
      { instance: instance.name, time, allowBackwards },
      allowBackwards ? loss : undefined,
    );
  });
  return (
    <Group name="Clock">
      <TimeField name="Move to" hint="A time alone is today." units={units} value={entered} onChange={setEntered} />
      <Confirm
        {...props}
        label="Move the clock"
        change={change}
        details={({ event }) => `The clock would stand at ${units.time(Number(event.clock))}.`}
        onDone={() => setEntered(NO_TIME)}
      />
    </Group>
  );
}
