/** Reporting that one machine or all are down, and that they are back early. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Change, calendarChange, changeBy, keyOf } from "../daemon/change";
import { api } from "../daemon/link";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { backAt, covers, stoppedUntil } from "../words/machines";
import { plain } from "../words/text";
import { Confirm, type FormProps } from "./confirm";
import { type Choice, Group, NO_TIME, readField, SelectField, TextField, TimeField } from "./fields";

/** No machine has an empty name. */
const ALL = "";

export function Breakdown(props: FormProps): VNode {
  const { instance, units } = props;
  const { machines, clock, calendar } = instance;
  const stop = stoppedUntil(calendar, clock);
  const outage = (machine: string, until: number): VNode => (
    <Outage key={machine} {...props} machine={machine} until={until} />
  );
  return (
    <>
      {stop !== undefined && outage(ALL, stop)}
      {machines.map((machine) => {
        const until = backAt(machine, clock);
        return until !== undefined && outage(machine.name, until);
      })}
      <Report {...props} />
      {units.zone && <small>To plan a stop ahead, add downtime in the calendar.</small>}
    </>
  );
}

function Report(props: FormProps): VNode {
  const { instance, units } = props;
  const [machine, setMachine] = useState(ALL);
  // Whichever of these two was edited last holds the answer, and the other is empty.
  const [{ lasts, until }, setEnd] = useState({ lasts: "", until: NO_TIME });
  const clock = Number(instance.clock);
  const change = readField(lasts + until.date + until.time, () => {
    const back = lasts ? clock + units.readElapsed(lasts) : units.readTime(until);
    if (back <= clock) throw new RangeError(`it must end after ${units.time(clock)}`);
    return { ...goingDown(instance, machine, BigInt(back)), key: keyOf([machine, lasts, until]) };
  });
  const choices = instance.machines.map(({ name }): Choice => [name, `Machine ${plain(name)}`]);
  return (
    <>
      {choices.length > 1 && (
        <SelectField
          name="What is down"
          choices={[[ALL, "All machines"], ...choices]}
          value={machine}
          onChange={setMachine}
        />
      )}
      <TextField
        name="Down from now for"
        placeholder={units.zone ? "2h or 1d12h, by the wall clock" : "ticks"}
        value={lasts}
        onChange={(text) => setEnd({ lasts: text, until: NO_TIME })}
      />
      <TimeField
        name="Or until"
        hint="A time alone is today."
        units={units}
        value={until}
        onChange={(entered) => setEnd({ lasts: "", until: entered })}
      />
      <Confirm
        {...props}
        label="Report breakdown"
        change={change}
        onDone={() => setEnd({ lasts: "", until: NO_TIME })}
      />
    </>
  );
}

function Outage({ machine, until, ...props }: FormProps & { machine: string; until: number }): VNode {
  const [ending, setEnding] = useState(false);
  const what = machine === ALL ? "The work centre" : `Machine ${plain(machine)}`;
  return (
    <Group name={`${what} is down until ${props.units.deadline(until)}`}>
      <button type="button" class="add" aria-expanded={ending} onClick={() => setEnding(!ending)}>
        It is back early
      </button>
      {ending && (
        <Confirm
          {...props}
          label="End the breakdown now"
          change={{ value: { ...comingBack(props.instance, machine), key: machine } }}
        />
      )}
    </Group>
  );
}

/** All machines go down as closed time. In ticks there is no calendar, so there each goes down by itself. */
function goingDown(instance: Instance, machine: string, downUntil: bigint): Change {
  if (machine === ALL && instance.timeZone) {
    const period = { start: instance.clock, end: downUntil };
    return calendarChange(instance, { downtime: [...(instance.calendar?.downtime ?? []), period] });
  }
  const names = machine === ALL ? instance.machines.map(({ name }) => name) : [machine];
  const setMachines = names.map((name) => ({ name, downUntil }));
  return changeBy(api.value.updateInstance, { name: instance.name, setMachines });
}

function comingBack(instance: Instance, machine: string): Change {
  const { name, clock, calendar } = instance;
  if (machine !== ALL) return changeBy(api.value.updateInstance, { name, setMachines: [{ name: machine }] });
  const cut = calendar?.downtime.map((period) => (covers(period, clock) ? { ...period, end: clock } : period));
  return calendarChange(instance, { downtime: cut?.filter(({ start, end }) => start < end) });
}
