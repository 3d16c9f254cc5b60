/** Adding and removing the machines of a work centre. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import { machinesOfCentre } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useKept } from "../views/kept";
import { plain, someOf } from "../words/text";
import { Unreadable } from "../words/units";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import { Group, readField, TextField } from "./fields";
import { Chips } from "./lists";
import { splitNames } from "./machine-list";

function readNewNames(text: string, { machines }: Instance): string[] {
  if (/^\s*\d+\s+machines?\s*$/i.test(text)) {
    throw new Unreadable("give the new machines' names, with commas between them");
  }
  const names = splitNames(text);
  const taken = names.find((name) => machines.some((machine) => machine.name === name));
  if (taken) throw new Unreadable(`there is a machine "${taken}" already`);
  return names;
}

/** In a plant, `centre` says whose machines these are. Elsewhere a machine's centre is empty. */
export function Machines({ centre = "", ...props }: FormProps & { centre?: string }): VNode {
  const { instance } = props;
  const [added, setAdded] = useKept(`new machines of ${centre}`, "");
  const [removed, setRemoved] = useState<string[]>([]);
  const names = machinesOfCentre(instance, centre).map(({ name }) => name);
  const change = readField(added + removed.join(), () => {
    const setMachines = readNewNames(added, instance).map((name) => ({ name, workCentre: centre }));
    const along = centre ? ", with its calendar and pins" : "";
    const loss = removed.length > 0 ? `This removes machine ${someOf(removed)}${along}.` : undefined;
    return changeBy(api.value.updateInstance, { name: instance.name, setMachines, removeMachines: removed }, loss);
  });
  const discard = (): void => {
    setAdded("");
    setRemoved([]);
  };
  return (
    <Group name="Machines">
      <Chips
        items={names.filter((it) => !removed.includes(it))}
        nameOf={(it) => `machine ${plain(it)}`}
        onRemove={(it) => setRemoved([...removed, it])}
      />
      <TextField
        name="Add a machine"
        placeholder="its name"
        read={(text) => readNewNames(text, instance)}
        value={added}
        onChange={setAdded}
      />
      {removed.length > 0 && (
        <button type="button" class="add" onClick={discard}>
          Discard changes
        </button>
      )}
      <Confirm {...props} label="Save machines" change={change} onDone={discard} />
    </Group>
  );
}
