/** Fixing what a machine of a plant does next, and freezing the whole plan up to a time. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { changeBy, keyOf } from "../daemon/change";
import { api } from "../daemon/link";
import type { Plan } from "../daemon/plan";
import { type Placed, placedSteps } from "../daemon/steps";
import type { Trial } from "../daemon/trial";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { shiftEnds } from "../load/shifts";
import { spansFrom } from "../load/spans";
import { useKept } from "../views/kept";
import { counted, plain, someOf } from "../words/text";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import { type Choice, Group, NO_TIME, readField, Select, SelectField, TimeField } from "./fields";
import { Movers, Remove } from "./lists";
import { canPin, isSame, type PinDraft, pinsOf, type StepRef, toRef } from "./pin-lists";

/** The list of steps to pin offers only the first so many, since nobody would scroll through more. */
const MOST_OFFERED = 200;

interface Props extends FormProps {
  plan: Plan;
  /** What a drag or a step's button has asked for. */
  draft: PinDraft | undefined;
}

export function Pins({ plan, draft, ...props }: Props): VNode {
  const { machines } = plan.instance;
  const [chosen, setChosen] = useState(draft?.machine);
  const machine = machines.find(({ name }) => name === chosen) ?? machines[0];
  const steps = placedSteps(plan);
  const allPins = steps.filter(({ step }) => step.isPinned);
  const choices = machines.map(({ name }): Choice => {
    const { length } = pinsOf(allPins, name);
    return [name, length > 0 ? `${plain(name)} (${counted(length, "pin")})` : plain(name)];
  });
  if (!machine) return <p>This plant has no machines.</p>;
  return (
    <>
      <SelectField name="Machine" choices={choices} value={machine.name} onChange={setChosen} />
      <MachinePins
        key={machine.name}
        {...props}
        machine={machine.name}
        steps={steps.filter(({ step }) => step.centre === machine.workCentre)}
        asked={draft?.machine === machine.name ? draft.steps : undefined}
      />
      <Freeze {...props} steps={steps} />
    </>
  );
}

function nameOf({ jobId, step }: StepRef): string {
  return `${plain(jobId)} step ${plain(step)}`;
}

interface MachineProps extends FormProps {
  machine: string;
  /** All open steps of the machine's centre. */
  steps: Placed[];
  asked: StepRef[] | undefined;
}

function MachinePins({ machine, steps, asked, ...props }: MachineProps): VNode {
  const { instance } = props;
  const pinned = pinsOf(steps, machine);
  const [edited, setEdited] = useState(asked);
  const [toAdd, setToAdd] = useState("");
  const list = edited ?? pinned;
  const offered = steps
    .filter((placed) => canPin(placed, machine) && !list.some((ref) => isSame(ref, toRef(placed))))
    .slice(0, MOST_OFFERED)
    .map(toRef);
  const add = (): void => {
    setEdited([...list, ...offered.filter((ref) => keyOf(ref) === toAdd)]);
    setToAdd("");
  };
  const dropped = pinned.filter((ref) => !list.some((kept) => isSame(kept, ref)));
  const loss =
    dropped.length > 0
      ? `This unpins ${someOf(dropped.map(nameOf))}, and the pinned steps that must follow.`
      : undefined;
  const change = changeBy(api.value.pinSteps, { instance: instance.name, machine, steps: list }, loss);
  return (
    <Group name={`Next on ${plain(machine)}, in this order`}>
      {list.length === 0 && (
        <small>Nothing is pinned, so the plan decides. You can also drag a step in the chart.</small>
      )}
      <ol class="pins">
        {list.map((ref, at) => (
          <li key={keyOf(ref)}>
            <span>{nameOf(ref)}</span>
            <Movers name={nameOf(ref)} at={at} value={list} onChange={setEdited} />
            <Remove name={nameOf(ref)} onClick={() => setEdited(list.toSpliced(at, 1))} />
          </li>
        ))}
      </ol>
      <div class="pair">
        <Select
          name="Step to pin"
          choices={[["", "Choose a step"], ...offered.map((ref): Choice => [keyOf(ref), nameOf(ref)])]}
          value={toAdd}
          onChange={setToAdd}
        />
        <button type="button" disabled={!toAdd} onClick={add}>
          Add
        </button>
      </div>
      {list.length > 0 && (
        <button type="button" class="add" onClick={() => setEdited([])}>
          Unpin all
        </button>
      )}
      <Confirm
        {...props}
        label="Save pins"
        change={keyOf(list) === keyOf(pinned) ? {} : { value: change }}
        onDone={() => setEdited(undefined)}
      />
    </Group>
  );
}

/** When the next of the plant's own shifts ends. The search begins yesterday, as a night shift may still go on. */
function nextShiftEnd({ calendar, clock }: Instance, zone: string): number | undefined {
  const days = spansFrom(Number(clock), "day", 9, zone, -1);
  const ends = days.flatMap((day) => shiftEnds(day, calendar?.shifts ?? [], zone)).filter((end) => end > clock);
  return ends.length > 0 ? Math.min(...ends) : undefined;
}

function Freeze({ steps, ...props }: FormProps & { steps: Placed[] }): VNode {
  const { instance, units } = props;
  const [entered, setEntered] = useKept("freeze until", NO_TIME);
  const clock = Number(instance.clock);
  const closing = units.zone ? nextShiftEnd(instance, units.zone) : undefined;
  const change = readField(entered.date + entered.time, () => {
    const until = units.readTime(entered);
    if (until <= clock) throw new RangeError(`it must be after ${units.timeToMinute(clock)}`);
    return changeBy(api.value.pinSteps, { instance: instance.name, until: BigInt(until) });
  });
  const newPins = ({ event }: Trial): string => {
    const ids = new Set(event.decisions.map(({ job }) => job?.id));
    const after = event.decisions.flatMap(({ job }) => job?.steps ?? []).filter(({ progress }) => progress?.pinnedTo);
    const before = steps.filter(({ order, step }) => step.isPinned && ids.has(order.id));
    return `It pins ${event.continued ? "more than " : ""}${counted(after.length - before.length, "step")}.`;
  };
  return (
    <Group name="Freeze a shift">
      <small>This pins every step that starts before a time, on all machines.</small>
      {closing !== undefined && (
        <button type="button" class="offer" onClick={() => setEntered(units.enter(closing))}>
          <small>Until the shift ends</small> <b>{units.deadline(closing)}</b>
        </button>
      )}
      <TimeField name="Until" hint="A time alone is today." units={units} value={entered} onChange={setEntered} />
      <Confirm {...props} label="Freeze" change={change} details={newPins} onDone={() => setEntered(NO_TIME)} />
    </Group>
  );
}
