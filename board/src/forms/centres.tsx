/** Adding, changing and removing the work centres of a plant. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Change, changeBy, changeFrom } from "../daemon/change";
import { api } from "../daemon/link";
import { machinesOfCentre } from "../daemon/plan";
import type { WorkCentre } from "../generated/dueline/v1/scheduler_pb";
import { useKept } from "../views/kept";
import { plain, someOf } from "../words/text";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import {
  attempt,
  type Choice,
  type Control,
  DurationField,
  Group,
  readField,
  SelectField,
  Switch,
  TextField,
} from "./fields";
import { type Capacity, readCapacity } from "./machine-list";
import { Machines } from "./machines";

/** The value of "Add a work centre" in the list. It cannot clash, because no centre has an empty name. */
const NEW = "";

export function Centres(props: FormProps): VNode {
  const { workCentres } = props.instance;
  const [chosen, setChosen] = useKept<string | undefined>("centre in settings", undefined);
  const centre = chosen === NEW ? undefined : (workCentres.find(({ name }) => name === chosen) ?? workCentres[0]);
  const choices: Choice[] = [
    ...workCentres.map(({ name }): Choice => [name, plain(name)]),
    [NEW, "Add a work centre…"],
  ];
  return (
    <>
      <SelectField name="Work centre" choices={choices} value={centre?.name ?? NEW} onChange={setChosen} />
      {centre && !centre.unlimited && <Machines key={centre.name} {...props} centre={centre.name} />}
      {centre ? (
        <Rules key={`rules of ${centre.name}`} {...props} centre={centre} />
      ) : (
        <AddCentre {...props} onAdded={setChosen} />
      )}
    </>
  );
}

function Rules({ centre, ...props }: FormProps & { centre: WorkCentre }): VNode {
  const { instance, units } = props;
  const [changeover, setChangeover] = useKept<string | undefined>(`changeover of ${centre.name}`, undefined);
  const [switches, setSwitches] = useState<{ unlimited?: boolean; alwaysOpen?: boolean }>({});
  const [isRemoving, setRemoving] = useState(false);
  const unlimited = switches.unlimited ?? centre.unlimited;
  const alwaysOpen = switches.alwaysOpen ?? centre.alwaysOpen;
  const isEdited = changeover !== undefined || unlimited !== centre.unlimited || alwaysOpen !== centre.alwaysOpen;

  const editing = (): Change => {
    const edits: typeof switches & { changeover?: bigint } = { ...switches };
    if (changeover !== undefined) edits.changeover = BigInt(units.readDuration(changeover.trim() || "0"));
    return changeFrom([centre.name, edits], (now) => {
      const setWorkCentres = now.workCentres
        .filter(({ name }) => name === centre.name)
        .map((it) => ({ ...it, ...edits }));
      const removeMachines = edits.unlimited ? machinesOfCentre(now, centre.name).map(({ name }) => name) : [];
      const loss = removeMachines.length > 0 ? `This removes machine ${someOf(removeMachines)}.` : undefined;
      return changeBy(api.value.updateInstance, { name: now.name, setWorkCentres, removeMachines }, loss);
    });
  };
  const removal = changeBy(
    api.value.updateInstance,
    { name: instance.name, removeWorkCentres: [centre.name] },
    `This removes ${plain(centre.name)}, with its machines and calendars.`,
  );
  const reset = (): void => {
    setChangeover(undefined);
    setSwitches({});
  };
  return (
    <Group name={`How ${plain(centre.name)} works`}>
      <DurationField
        name="Changeover between two families"
        placeholder="none"
        units={units}
        value={changeover ?? (centre.changeover > 0n ? units.duration(Number(centre.changeover)) : "")}
        onChange={setChangeover}
      />
      <Switch
        name="Unlimited: any number of steps at once, as at a subcontractor"
        value={unlimited}
        onChange={(on) => setSwitches({ ...switches, unlimited: on })}
      />
      {units.zone && (
        <Switch
          name="Always open, whatever the plant's calendar"
          value={alwaysOpen}
          onChange={(on) => setSwitches({ ...switches, alwaysOpen: on })}
        />
      )}
      <Confirm {...props} label="Save work centre" change={isEdited ? attempt(editing) : {}} onDone={reset} />
      <button type="button" class="add" aria-expanded={isRemoving} onClick={() => setRemoving(!isRemoving)}>
        Remove work centre
      </button>
      {isRemoving && <Confirm {...props} label="Yes, remove it for good" change={{ value: removal }} />}
    </Group>
  );
}

export interface CentreFields {
  name: string;
  /** As `readCapacity` takes them. */
  machines: string;
}

export const BLANK_CENTRE: CentreFields = { name: "", machines: "" };

interface NewCentre {
  centre: { name: string; unlimited: boolean };
  machines: { name: string; workCentre: string }[];
}

/** A number of machines gets the names that an import gives: `Saw-1`, `Saw-2`. The daemon adds a single one itself. */
function machineNames(centre: string, capacity: Capacity): string[] {
  if (Array.isArray(capacity)) return capacity;
  if (capacity === "unlimited" || capacity === 1) return [];
  return Array.from({ length: capacity }, (_, at) => `${centre}-${at + 1}`);
}

export function readCentre(fields: CentreFields): NewCentre {
  const name = fields.name.trim();
  if (!name) throw new RangeError("give each work centre a name");
  const capacity = readCapacity(fields.machines);
  return {
    centre: { name, unlimited: capacity === "unlimited" },
    machines: machineNames(name, capacity).map((machine) => ({ name: machine, workCentre: name })),
  };
}

export function CentreInputs({ value, onChange }: Control<CentreFields>): VNode {
  return (
    <div class="pair">
      <TextField
        name="Centre"
        placeholder="Milling"
        value={value.name}
        onChange={(name) => onChange({ ...value, name })}
      />
      <TextField
        name="Its machines"
        placeholder="3, or unlimited"
        read={readCapacity}
        value={value.machines}
        onChange={(machines) => onChange({ ...value, machines })}
      />
    </div>
  );
}

function AddCentre({ onAdded, ...props }: FormProps & { onAdded(name: string): void }): VNode {
  const { instance } = props;
  const [fields, setFields] = useKept("new centre", BLANK_CENTRE);
  const change = readField(fields.name, () => {
    const { centre, machines } = readCentre(fields);
    // The daemon would take a name that exists for an edit of that centre or machine, and not refuse it.
    if (instance.workCentres.some(({ name }) => name === centre.name)) {
      throw new RangeError(`there is a work centre "${centre.name}" already`);
    }
    const taken = instance.machines.find(({ name }) => machines.some((machine) => machine.name === name));
    if (taken) throw new RangeError(`there is a machine "${taken.name}" already`);
    return changeBy(api.value.updateInstance, { name: instance.name, setWorkCentres: [centre], setMachines: machines });
  });
  const onDone = (): void => {
    setFields(BLANK_CENTRE);
    onAdded(fields.name.trim());
  };
  return (
    <Group name="New work centre">
      <CentreInputs value={fields} onChange={setFields} />
      <Confirm {...props} label="Add work centre" change={change} onDone={onDone} />
    </Group>
  );
}
