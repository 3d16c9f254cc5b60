/** Editing shifts, holidays, overtime and planned downtime: an instance's, or in a plant a centre's or a machine's. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type CalendarOwner, calendarOf } from "../daemon/calendars";
import { keyOf } from "../daemon/change";
import { isPlant, machinesOfCentre } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useKept } from "../views/kept";
import { holidayInWords, periodInWords, shiftsInWords } from "../words/settings";
import { count, plain } from "../words/text";
import { local } from "../words/units";
import { type Additions, NO_ADDITIONS, NO_REMOVALS, readDraft, type Stretch, withoutPeriods } from "./calendar-draft";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import { attempt, type Choice, ClockInput, type Control, Group, SelectField } from "./fields";
import { Chips, type ChipsProps, Entries } from "./lists";
import { Shifts } from "./shifts";

/** A choice's value is its `CalendarOwner` as JSON. */
function ownersOf(instance: Instance): Choice[] {
  const choices: Choice[] = [[keyOf({}), "The whole plant"]];
  for (const { name: centre } of instance.workCentres) {
    choices.push([keyOf({ centre }), `Work centre ${plain(centre)}`]);
    for (const { name: machine } of machinesOfCentre(instance, centre)) {
      choices.push([keyOf({ centre, machine }), `\u2003Machine ${plain(machine)}`]);
    }
  }
  return choices;
}

export function CalendarForm(props: FormProps): VNode {
  const [chosen, setChosen] = useKept("whose calendar", keyOf({}));
  const owners = ownersOf(props.instance);
  const owner = owners.some(([key]) => key === chosen) ? chosen : keyOf({});
  return (
    <>
      {isPlant(props.instance) && (
        <SelectField name="Calendar of" choices={owners} value={owner} onChange={setChosen} />
      )}
      <Calendar key={owner} {...props} owner={JSON.parse(owner)} />
    </>
  );
}

/** What holds for a centre or a machine that has no shifts of its own. */
function inherited(instance: Instance, { centre, machine }: CalendarOwner): string | undefined {
  if (!centre) return undefined;
  const ofCentre = machine ? calendarOf(instance, { centre }).shifts : [];
  if (ofCentre.length > 0) return `it has those of ${plain(centre)}: ${shiftsInWords(ofCentre)}`;
  const isAlwaysOpen = instance.workCentres.some(({ name, alwaysOpen }) => name === centre && alwaysOpen);
  const ofPlant = isAlwaysOpen ? [] : calendarOf(instance, {}).shifts;
  return ofPlant.length > 0 ? `it has those of the plant: ${shiftsInWords(ofPlant)}` : "it works around the clock";
}

function Calendar({ owner, ...props }: FormProps & { owner: CalendarOwner }): VNode {
  const { instance, units } = props;
  const [added, setAdded] = useKept(`calendar of ${keyOf(owner)}`, NO_ADDITIONS);
  const [removed, setRemoved] = useState(NO_REMOVALS);
  const add = (parts: Partial<Additions>): void => setAdded({ ...added, ...parts });
  const calendar = calendarOf(instance, owner);
  const now = local(Number(instance.clock), units.zone ?? "UTC");
  const today = now.toPlainDate().toString();
  const isEdited = keyOf([added, removed]) !== keyOf([NO_ADDITIONS, NO_REMOVALS]);
  const discard = (): void => {
    setAdded(NO_ADDITIONS);
    setRemoved(NO_REMOVALS);
  };

  const periods = (name: string, kind: "overtime" | "downtime"): VNode => (
    <Group name={name}>
      <Listed
        items={withoutPeriods(calendar[kind], removed[kind])}
        isOver={({ end }) => end <= instance.clock}
        nameOf={(period) => periodInWords(period, units)}
        onRemove={(period) => setRemoved({ ...removed, [kind]: [...removed[kind], period] })}
      />
      <Stretches noun={kind} value={added[kind]} onChange={(stretches) => add({ [kind]: stretches })} />
    </Group>
  );
  return (
    <>
      <Shifts
        without={inherited(instance, owner)}
        value={added.shifts?.typed ?? calendar.shifts}
        onChange={(typed) => add({ shifts: { typed, over: added.shifts?.over ?? calendar.shifts } })}
      />
      <Group name="Holidays">
        <Listed
          items={calendar.holidays.filter((date) => !removed.holidays.includes(date))}
          isOver={(date) => date < today}
          nameOf={holidayInWords}
          onRemove={(date) => setRemoved({ ...removed, holidays: [...removed.holidays, date] })}
        />
        <Entries
          noun="holiday"
          blank={{ first: "", last: "" }}
          value={added.holidays}
          onChange={(holidays) => add({ holidays })}
        >
          {({ first, last }, change) => (
            <div class="range">
              <ClockInput name="First day" type="date" value={first} onChange={(date) => change({ first: date })} />
              to
              <ClockInput
                name="Last day, if another"
                type="date"
                value={last}
                onChange={(date) => change({ last: date })}
              />
            </div>
          )}
        </Entries>
      </Group>
      {periods("Overtime", "overtime")}
      {periods(owner.machine ? "Service and other downtime" : "Downtime", "downtime")}
      <small>
        In {units.name}. Without a last day, an end at or before the start is on the next day.
        {owner.centre && " Holidays, overtime and downtime add to those of the plant."}
      </small>
      {isEdited && (
        <button type="button" class="add" onClick={discard}>
          Discard changes
        </button>
      )}
      <Confirm
        {...props}
        label="Save calendar"
        change={isEdited ? attempt(() => readDraft(owner, added, removed, units)) : {}}
        onDone={discard}
      />
    </>
  );
}

/** Entries that are over are folded away, the latest first. */
function Listed<T>({ items, isOver, ...props }: ChipsProps<T> & { isOver(item: T): boolean }): VNode {
  const past = items.filter(isOver).reverse();
  return (
    <>
      <Chips {...props} items={items.filter((item) => !isOver(item))} />
      {past.length > 0 && (
        <details>
          <summary>{count(past.length)} in the past</summary>
          <Chips {...props} items={past} />
        </details>
      )}
    </>
  );
}

function Stretches({ noun, value, onChange }: Control<Stretch[]> & { noun: string }): VNode {
  return (
    <Entries noun={noun} blank={{ date: "", from: "", to: "", last: "" }} value={value} onChange={onChange}>
      {({ date, from, to, last }, change) => (
        <>
          <div class="range">
            <span class="lead">from</span>
            <ClockInput name="Date" type="date" value={date} onChange={(day) => change({ date: day })} />
            <ClockInput name="From" type="time" value={from} onChange={(time) => change({ from: time })} />
          </div>
          <div class="range">
            <span class="lead">to</span>
            <ClockInput
              name="Last day, if another"
              type="date"
              value={last}
              onChange={(day) => change({ last: day })}
            />
            <ClockInput name="To" type="time" value={to} onChange={(time) => change({ to: time })} />
          </div>
        </>
      )}
    </Entries>
  );
}
