/** Editing shifts, holidays, overtime and planned downtime. Entries that are over are kept, but not listed. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Period } from "../daemon/change";
import { dayOf, readDate, type Units } from "../words/units";
import { type Draft, readDraft, type Stretch, toDraft } from "./calendar-draft";
import { Confirm, type FormProps } from "./confirm";
import { attempt, type Control, Group, Input } from "./fields";
import { Chips, Entries } from "./lists";
import { Shifts } from "./shifts";

export function CalendarForm(props: FormProps): VNode {
  const { instance, units } = props;
  // Until the first edit, the form follows the daemon's calendar.
  const [edited, setEdited] = useState<Draft>();
  const draft = edited ?? toDraft(instance);
  const edit = (parts: Partial<Draft>): void => setEdited({ ...draft, ...parts });
  const today = units.enter(Number(instance.clock)).date;

  const periods = (name: string, kept: "overtime" | "downtime", added: "newOvertime" | "newDowntime"): VNode => (
    <Group name={name}>
      <Chips
        items={draft[kept].filter(({ end }) => end > instance.clock)}
        nameOf={(period) => periodName(period, units)}
        onRemove={(period) => edit({ [kept]: draft[kept].filter((it) => it !== period) })}
      />
      <Stretches noun={kept} value={draft[added]} onChange={(stretches) => edit({ [added]: stretches })} />
    </Group>
  );
  return (
    <>
      <Shifts value={draft.shifts} onChange={(shifts) => edit({ shifts })} />
      <Group name="Holidays">
        <Chips
          items={draft.holidays.filter((date) => date >= today)}
          nameOf={(date) => `${dayOf(readDate(date))} ${readDate(date).year}`}
          onRemove={(date) => edit({ holidays: draft.holidays.filter((it) => it !== date) })}
        />
        <Entries
          noun="holiday"
          blank={{ first: "", last: "" }}
          value={draft.newHolidays}
          onChange={(newHolidays) => edit({ newHolidays })}
        >
          {({ first, last }, change) => (
            <div class="range">
              <Input name="First day" type="date" value={first} onChange={(date) => change({ first: date })} />
              to
              <Input name="Last day, if another" type="date" value={last} onChange={(date) => change({ last: date })} />
            </div>
          )}
        </Entries>
      </Group>
      {periods("Overtime", "overtime", "newOvertime")}
      {periods("Downtime", "downtime", "newDowntime")}
      <small>In {units.name}. An end at or before the start is on the next day.</small>
      {edited && (
        <button type="button" class="add" onClick={() => setEdited(undefined)}>
          Discard changes
        </button>
      )}
      <Confirm
        {...props}
        label="Save calendar"
        change={edited ? attempt(() => readDraft(edited, units)) : {}}
        onDone={() => setEdited(undefined)}
      />
    </>
  );
}

function periodName({ start, end }: Period, units: Units): string {
  const [from, to] = [units.time(Number(start)), units.deadline(Number(end))];
  const day = from.replace(/[\d:]+$/, "");
  return `${from} to ${to.replace(day, "")}`;
}

function Stretches({ noun, value, onChange }: Control<Stretch[]> & { noun: string }): VNode {
  return (
    <Entries noun={noun} blank={{ date: "", from: "", to: "" }} value={value} onChange={onChange}>
      {({ date, from, to }, change) => (
        <>
          <Input name="Date" type="date" value={date} onChange={(day) => change({ date: day })} />
          <div class="range">
            <Input name="From" type="time" value={from} onChange={(time) => change({ from: time })} />
            to
            <Input name="To" type="time" value={to} onChange={(time) => change({ to: time })} />
          </div>
        </>
      )}
    </Entries>
  );
}
