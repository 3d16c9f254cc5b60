/** Reporting that one machine or all are down, and that they are back early. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { calendarChange } from "../daemon/calendars";
import { type Change, changeBy, changeFrom } from "../daemon/change";
import { api } from "../daemon/link";
import { isPlant, type Plan } from "../daemon/plan";
import { placedSteps } from "../daemon/steps";
import type { Trial } from "../daemon/trial";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useKept } from "../views/kept";
import { backAt, covers, runningOn, stoppedUntil } from "../words/machines";
import { counted, plain } from "../words/text";
import type { Units } from "../words/units";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import { type Choice, DurationField, Group, NO_TIME, readField, SelectField, TextField, TimeField } from "./fields";
import { pinsOf } from "./pin-lists";

/** The value of "All machines" in the list. It cannot clash, because no machine has an empty name. */
const ALL = "";

interface Props extends FormProps {
  plan: Plan;
  /** On an operator's page, the machines that it is for. */
  only?: string[];
}

export function Breakdown({ plan, only, ...props }: Props): VNode {
  const { instance, units } = props;
  const { clock, calendar } = instance;
  const machines = instance.machines.filter(({ name }) => only?.includes(name) ?? true);
  const allBack = stoppedUntil(calendar, clock);
  const outage = (machine: string, until: number): VNode => (
    <Outage key={machine} {...props} machine={machine} until={until} />
  );
  const each = machines.map(({ name }): Choice => [name, `Machine ${plain(name)}`]);
  const all: Choice = [ALL, "All machines"];
  const choices = (): Choice[] => {
    if (only) return each;
    if (isPlant(instance)) return [...each, all];
    return each.length > 1 ? [all, ...each] : [all];
  };
  return (
    <>
      {allBack !== undefined && outage(ALL, allBack)}
      {machines.map((machine) => {
        const until = backAt(machine, clock);
        return until !== undefined && outage(machine.name, until);
      })}
      <NewBreakdown {...props} plan={plan} choices={choices()} />
      {units.zone && !only && <small>To plan a stop ahead, add downtime under “Calendar”.</small>}
    </>
  );
}

/** Of `lasts` and `until`, the one that was edited last holds the answer, and the other is empty. */
const BLANK = { lasts: "", until: NO_TIME, left: "" };

function NewBreakdown({ plan, choices, ...props }: FormProps & { plan: Plan; choices: Choice[] }): VNode {
  const { instance, units } = props;
  const [chosen, setChosen] = useKept<string | undefined>("what is down", undefined);
  const names = choices.map(([name]) => name);
  const machine = names.find((name) => name === chosen) ?? names[0] ?? ALL;
  const [fields, setFields] = useKept("breakdown", BLANK);
  const { lasts, until, left } = fields;
  const interrupted = runningOn(instance, machine);

  const change = readField(lasts + until.date + until.time, () => {
    // A length counts from the clock at the moment of the write, which may be later than the page's.
    const backAfter = ({ clock }: Instance): bigint =>
      lasts.trim() ? clock + BigInt(units.readElapsed(lasts)) : BigInt(units.readTime(until));
    if (backAfter(instance) <= instance.clock) {
      throw new RangeError(`it must end after ${units.timeToMinute(instance.clock)}`);
    }
    const known = backAtPresent(instance, machine);
    if (known !== undefined && backAfter(instance) <= known) {
      throw new RangeError(
        `it is down until ${units.deadline(known)} already; to shorten that, first press “It is back early”`,
      );
    }
    const remaining = interrupted && left.trim() ? BigInt(units.readDuration(left)) : undefined;
    const pins = pinsOf(placedSteps(plan), machine).length;
    const loss =
      pins > 0
        ? `This ends ${counted(pins, "pin")} on ${plain(machine)}, and those of the steps that must follow.`
        : undefined;
    return {
      ...changeFrom([machine, fields], (now) => goingDown(now, machine, backAfter(now), remaining)),
      loss: () => loss,
    };
  });
  return (
    <>
      {choices.length > 1 && <SelectField name="What is down" choices={choices} value={machine} onChange={setChosen} />}
      <TextField
        name="Down from now for"
        placeholder={units.zone ? "2h or 1d12h, by the wall clock" : "ticks"}
        read={(text) => units.readElapsed(text)}
        value={lasts}
        onChange={(text) => setFields({ left, lasts: text, until: NO_TIME })}
      />
      <TimeField
        name="Or until"
        hint="A time alone is today."
        units={units}
        value={until}
        onChange={(entered) => setFields({ left, lasts: "", until: entered })}
      />
      {interrupted && (
        <DurationField
          name={`Work left on ${plain(interrupted)}`}
          placeholder="as planned"
          units={units}
          value={left}
          onChange={(text) => setFields({ ...fields, left: text })}
        />
      )}
      <Confirm
        {...props}
        label="Report breakdown"
        change={change}
        details={(trial) => !left.trim() && overrunWarning(trial, machine, units)}
        onDone={() => setFields(BLANK)}
      />
    </>
  );
}

function backAtPresent({ machines, calendar, clock }: Instance, name: string): number | undefined {
  const machine = machines.find((it) => it.name === name);
  return machine ? backAt(machine, clock) : stoppedUntil(calendar, clock);
}

/** Warns if the interrupted work has used up its planned time. It would be paused with nothing left, and seem done. */
function overrunWarning({ before, event }: Trial, machine: string, units: Units): VNode | undefined {
  const id = runningOn(before, machine);
  const job = event.decisions.find((decision) => decision.job?.id === id)?.job;
  const paused =
    job?.steps.find(({ progress }) => progress?.machine === machine && progress.finished === undefined) ?? job;
  if (id === undefined || paused?.processingTime !== 0n) return undefined;
  return (
    <b class="warning">
      {plain(id)} has used up its planned time, and would have {units.duration(0)} left. Give the work that is left.
    </b>
  );
}

function Outage({ machine, until, ...props }: FormProps & { machine: string; until: number }): VNode {
  const [ending, setEnding] = useState(false);
  const what = machine === ALL ? "All machines are" : `Machine ${plain(machine)} is`;
  const change = changeFrom(machine, (now) => comingBack(now, machine));
  return (
    <Group name={`${what} down until ${props.units.deadlineToMinute(until)}`}>
      <button type="button" class="add" aria-expanded={ending} onClick={() => setEnding(!ending)}>
        It is back early
      </button>
      {ending && <Confirm {...props} label="End the breakdown now" change={{ value: change }} />}
    </Group>
  );
}

/** A breakdown of all machines is downtime in the calendar. Ticks have none, so there each machine is set down. */
function goingDown(instance: Instance, machine: string, until: bigint, remaining: bigint | undefined): Change {
  if (machine === ALL && instance.timeZone) {
    const period = { start: instance.clock, end: until };
    return calendarChange(instance, {}, { downtime: [...(instance.calendar?.downtime ?? []), period] });
  }
  const setMachines = instance.machines
    .filter(({ name }) => machine === ALL || name === machine)
    .map(({ name, downUntil = until }) => ({ name, downUntil: downUntil > until ? downUntil : until }));
  return changeBy(api.value.updateInstance, { name: instance.name, setMachines, remaining });
}

function comingBack(instance: Instance, machine: string): Change {
  const { name, clock, calendar } = instance;
  if (machine !== ALL) return changeBy(api.value.updateInstance, { name, setMachines: [{ name: machine }] });
  const cut = (calendar?.downtime ?? []).map((period) => (covers(period, clock) ? { ...period, end: clock } : period));
  return calendarChange(instance, {}, { downtime: cut.filter(({ start, end }) => start < end) });
}
