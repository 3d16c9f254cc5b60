/** What some overtime in a day or a week would win back, and booking it. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type CalendarOwner, calendarChange, calendarOf, type Hours, type Period } from "../daemon/calendars";
import { type Change, changeFrom, keyOf } from "../daemon/change";
import { tryOut } from "../daemon/trial";
import { NO_ADDITIONS, NO_REMOVALS, readDraft } from "../forms/calendar-draft";
import { Confirm } from "../forms/confirm";
import type { FormProps } from "../forms/confirmation";
import { attempt, ClockInput, Group, readField, TextField } from "../forms/fields";
import { Chips, Toggles } from "../forms/lists";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { type Answer, useAnswer, useLatest } from "../views/hooks";
import { useKept } from "../views/kept";
import { Problem } from "../views/parts";
import { gainInWords } from "../words/effects";
import { periodInWords } from "../words/settings";
import { plain } from "../words/text";
import { DAY, instant, readTimeOfDay, type Units, Unreadable, WEEKDAYS } from "../words/units";
import { useClosedTime } from "./closed";
import { shiftEnds } from "./shifts";
import { overlap, type Span, spanFrom } from "./spans";

/** The form shows at once what so many hours of overtime a day would win. */
const OFFERS = [1, 2, 4];
/** When overtime begins on a day without a shift. */
const MORNING = "08:00";

interface Props extends FormProps {
  span: Span;
  owner: CalendarOwner;
}

export function Overtime(props: Props): VNode {
  const { instance, span, owner } = props;
  // Overtime after a night shift lies in the next day.
  const answer = useClosedTime(instance, span.start, span.end + 2 * DAY, owner);
  const closed = useLatest(answer.value);
  if (!closed) return <Problem of={answer} />;
  if (span.end <= instance.clock) return <p>That {span.kind} is over.</p>;
  return (
    <>
      <BookedOvertime {...props} />
      {overlap(closed, span.start, span.end) === 0 ? (
        <p>The machines work all of that {span.kind} already.</p>
      ) : (
        <Booking {...props} closed={closed} />
      )}
    </>
  );
}

function BookedOvertime({ span, owner, ...props }: Props): VNode | null {
  const { instance, units } = props;
  const [removed, setRemoved] = useState<Period>();
  const booked = calendarOf(instance, owner).overtime.filter(({ start, end }) => start < span.end && end > span.start);
  if (booked.length === 0) return null;
  const removal = removed && readDraft(owner, NO_ADDITIONS, { ...NO_REMOVALS, overtime: [removed] }, units);
  return (
    <Group name="Booked overtime">
      <Chips
        items={booked}
        nameOf={(period) => periodInWords(period, units)}
        onRemove={(period) => setRemoved(period)}
      />
      {removal && (
        <Confirm {...props} label="Yes, remove it" change={{ value: removal }} onDone={() => setRemoved(undefined)} />
      )}
    </Group>
  );
}

interface Fields {
  /** Undefined for the days that have a shift. */
  weekdays?: number[];
  /** Empty for the end of each day's last shift. */
  from: string;
  length: string;
}

function Booking({ span, owner, closed, ...props }: Props & { closed: Period[] }): VNode {
  const { instance, units } = props;
  const zone = units.zone ?? "UTC";
  const clock = Number(instance.clock);
  const [fields, setFields] = useKept<Fields>(`overtime ${keyOf(owner)} ${span.name}`, { from: "", length: "2h" });
  const edit = (parts: Partial<Fields>): void => setFields({ ...fields, ...parts });
  const days = daysOf(span, zone).filter((day) => day.end > clock);
  const ownShifts = calendarOf(instance, owner).shifts;
  const shifts = ownShifts.length > 0 ? ownShifts : calendarOf(instance, {}).shifts;
  const working = days.filter(
    (day) => shiftEnds(day, shifts, zone).length > 0 && overlap(closed, day.start, day.end) < day.end - day.start,
  );
  const weekdays = fields.weekdays ?? (working.length > 0 ? working : days).map(({ first }) => first.dayOfWeek);

  const booking = (seconds: number): Change => {
    const from = readTimeOfDay(fields.from);
    const starts = days
      .filter(({ first }) => weekdays.includes(first.dayOfWeek))
      .map((day) => (from ? instant(day.first.withPlainTime(from), zone) : endOfWork(day, shifts, zone)));
    const ahead = starts.filter((start) => start + seconds > Math.max(start, clock));
    if (ahead.length === 0) throw new RangeError("choose a day and a time that are still to come");
    const useful = ahead.filter((start) => overlap(closed, Math.max(start, clock), start + seconds) > 0);
    if (useful.length === 0) throw new RangeError("the machines work at those hours already");
    const added = useful.map((start) => ({
      start: BigInt(Math.max(start, units.round(clock, "floor"))),
      end: BigInt(start + seconds),
    }));
    return changeFrom([owner, weekdays, from, seconds], (now) =>
      calendarChange(now, owner, { overtime: merged([...calendarOf(now, owner).overtime, ...added]) }),
    );
  };
  return (
    <>
      <Group name="Overtime">
        {span.kind === "week" && (
          <Toggles
            choices={days.map(({ first }) => [first.dayOfWeek, WEEKDAYS[first.dayOfWeek - 1] ?? ""])}
            value={weekdays}
            onChange={(chosen) => edit({ weekdays: chosen })}
          />
        )}
        <div class="range">
          after the last shift, or from{" "}
          <ClockInput name="From" type="time" value={fields.from} onChange={(from) => edit({ from })} />
        </div>
      </Group>
      <div class="field">
        {OFFERS.map((amount) => (
          <Offer
            key={amount}
            name={`${amount}h${span.kind === "week" ? " a day" : ""}`}
            change={attempt(() => booking(amount * 3600))}
            instance={instance}
            onPick={() => edit({ length: `${amount}h` })}
          />
        ))}
      </div>
      <TextField
        name="Overtime a day"
        placeholder="2h"
        read={(text) => readLength(text, units)}
        value={fields.length}
        onChange={(length) => edit({ length })}
      />
      <small>
        It is for all machines{owner.centre && ` of ${plain(owner.centre)}`}. Hours that are in a shift or in downtime
        add nothing.
      </small>
      <Confirm
        {...props}
        label="Book overtime"
        change={readField(fields.length, () => booking(readLength(fields.length, units)))}
        onDone={() => edit({ length: "" })}
      />
    </>
  );
}

function readLength(text: string, units: Units): number {
  const seconds = units.readDuration(text);
  if (seconds === 0 || seconds > DAY) throw new Unreadable("overtime must be more than none, and at most 24h a day");
  return seconds;
}

function daysOf({ first, kind }: Span, zone: string): Span[] {
  return Array.from({ length: kind === "day" ? 1 : 7 }, (_, days) => spanFrom(first.add({ days }), "day", zone));
}

/** When the last shift that starts on this day ends. */
function endOfWork(day: Span, shifts: Hours[], zone: string): number {
  const ends = shiftEnds(day, shifts, zone);
  return ends.length > 0 ? Math.max(...ends) : instant(day.first.withPlainTime(MORNING), zone);
}

/** Periods that overlap become one, so that no hour is booked twice. */
function merged(periods: Period[]): Period[] {
  const all: Period[] = [];
  for (const { start, end } of periods.toSorted((a, b) => Number(a.start - b.start))) {
    const last = all.at(-1);
    if (!last || start >= last.end) all.push({ start, end });
    else if (end > last.end) last.end = end;
  }
  return all;
}

interface OfferProps {
  name: string;
  change: Answer<Change>;
  instance: Instance;
  onPick(): void;
}

/** A button that says what a change would win. */
export function Offer({ name, change: { value: ready }, instance, onPick }: OfferProps): VNode {
  const ask = ready && (() => tryOut(ready, instance.name));
  const { value: trial, problem } = useAnswer(ask, ready?.key ?? "", instance.revision);
  const gain = trial && gainInWords(trial.event, trial.before);
  const placeholder = ready && !problem ? "…" : "–";
  return (
    <button type="button" class="offer" disabled={!gain} title={problem} onClick={onPick}>
      <span>{name}</span> <b class={gain?.tone}>{gain?.text ?? placeholder}</b>
    </button>
  );
}
