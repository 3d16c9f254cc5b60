/** What is seldom changed: the machines, a clock that is moved by hand, and whether the work centre exists. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import { plain } from "../words/text";
import { Confirm, type FormProps } from "./confirm";
import { Delete } from "./delete";
import { Group, NO_TIME, readField, TextField, TimeField } from "./fields";
import { Chips } from "./lists";
import { readStart } from "./terms";

export function Settings(props: FormProps): VNode {
  return (
    <>
      <Machines {...props} />
      {!props.instance.followClock && <Clock {...props} />}
      <Group name="This work centre">
        <Delete instance={props.instance} />
      </Group>
    </>
  );
}

const NO_EDITS = { added: "", removed: [] as string[] };

function Machines(props: FormProps): VNode {
  const { name, machines } = props.instance;
  const [{ added, removed }, setEdits] = useState(NO_EDITS);
  const names = machines.map((machine) => machine.name);
  const change = readField(added + removed.join(), () => {
    const newName = added.trim();
    if (names.includes(newName)) throw new RangeError(`there is a machine "${newName}" already`);
    const setMachines = newName ? [{ name: newName }] : [];
    return changeBy(api.value.updateInstance, { name, setMachines, removeMachines: removed });
  });
  return (
    <Group name="Machines">
      <Chips
        items={names.filter((it) => !removed.includes(it))}
        nameOf={(it) => `machine ${plain(it)}`}
        onRemove={(it) => setEdits({ added, removed: [...removed, it] })}
      />
      <TextField
        name="Add a machine"
        placeholder="its name"
        value={added}
        onChange={(text) => setEdits({ added: text, removed })}
      />
      {removed.length > 0 && (
        <button type="button" class="add" onClick={() => setEdits(NO_EDITS)}>
          Discard changes
        </button>
      )}
      <Confirm {...props} label="Save machines" change={change} onDone={() => setEdits(NO_EDITS)} />
    </Group>
  );
}

function Clock(props: FormProps): VNode {
  const { instance, units } = props;
  const [entered, setEntered] = useState(NO_TIME);
  const change = readField(entered.date + entered.time, () =>
    changeBy(api.value.advanceClock, { instance: instance.name, time: readStart(entered, units) }),
  );
  return (
    <Group name="Clock">
      <TimeField name="Move on to" hint="A time alone is today." units={units} value={entered} onChange={setEntered} />
      <Confirm {...props} label="Move the clock" change={change} onDone={() => setEntered(NO_TIME)} />
    </Group>
  );
}
