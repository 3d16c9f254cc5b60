/** What some overtime in a day or a week would win back, and booking it. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Change, calendarChange, DRY_RUN, keyOf, type Period } from "../daemon/change";
import { Confirm, type FormProps } from "../forms/confirm";
import { attempt, Group, Input, readField, TextField } from "../forms/fields";
import { Toggles } from "../forms/lists";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { type Answer, useAnswer } from "../views/hooks";
import { Problem } from "../views/parts";
import { winnings } from "../words/effects";
import { instant, local, timeOfDay, WEEKDAYS } from "../words/units";
import { useClosedTime } from "./closed";
import { overlap, type Span, spanFrom } from "./spans";

/** Hours a day that are tried without being asked for. */
const OFFERS = [1, 2, 4];
/** When overtime begins on a day without a shift. */
const MORNING = "08:00";

interface Props extends FormProps {
  span: Span;
}

export function Overtime(props: Props): VNode {
  const { instance, span } = props;
  const closed = useClosedTime(instance, span.start, span.end);
  if (!closed.value) return <Problem of={closed} />;
  if (span.end <= instance.clock) return <p>That {span.step} is over.</p>;
  if (closed.value.length === 0) return <p>The machines work all of that {span.step} already.</p>;
  return <Booking {...props} closed={closed.value} />;
}

function Booking({ span, closed, ...props }: Props & { closed: Period[] }): VNode {
  const { instance, units } = props;
  const [zone, clock] = [units.zone ?? "UTC", Number(instance.clock)];
  const days = daysOf(span, zone).filter((day) => day.end > clock);
  const [usual] = useState(() => usualOvertime(days, closed, zone));
  const [weekdays, setWeekdays] = useState(usual.weekdays);
  const [from, setFrom] = useState(usual.from);
  const [length, setLength] = useState("2h");

  const booking = (seconds: number): Change => {
    if (!from) throw new RangeError("give the time at which it begins");
    const starts = days
      .filter(({ first }) => weekdays.includes(first.dayOfWeek))
      .map(({ first }) => instant(first.withPlainTime(from), zone));
    const ahead = starts.map((start) => ({ start: BigInt(Math.max(start, clock)), end: BigInt(start + seconds) }));
    const added = ahead.filter(({ start, end }) => start < end);
    if (added.length === 0) throw new RangeError("choose a day and a time that are still to come");
    const change = calendarChange(instance, { overtime: [...(instance.calendar?.overtime ?? []), ...added] });
    return { ...change, key: keyOf([weekdays, from, seconds]) };
  };
  return (
    <>
      <Group name="When">
        {span.step === "week" && (
          <Toggles
            choices={days.map(({ first }) => [first.dayOfWeek, WEEKDAYS[first.dayOfWeek - 1] ?? ""])}
            value={weekdays}
            onChange={setWeekdays}
          />
        )}
        <div class="range">
          from <Input name="From" type="time" value={from} onChange={setFrom} />
        </div>
      </Group>
      <div class="field">
        {OFFERS.map((amount) => (
          <Offer
            key={amount}
            name={`${amount}h${span.step === "week" ? " a day" : ""}`}
            change={attempt(() => booking(amount * 3600))}
            instance={instance}
            onPick={() => setLength(`${amount}h`)}
          />
        ))}
      </div>
      <TextField name="Overtime a day" placeholder="2h" value={length} onChange={setLength} />
      <small>It is for all machines. Hours that are in a shift or in downtime add nothing.</small>
      <Confirm
        {...props}
        label="Book overtime"
        change={readField(length, () => booking(units.readDuration(length)))}
        onDone={() => setLength("")}
      />
    </>
  );
}

function daysOf({ first, step }: Span, zone: string): Span[] {
  return Array.from({ length: step === "day" ? 1 : 7 }, (_, days) => spanFrom(first.add({ days }), "day", zone));
}

/** On the days that have working time, from when the first of them ends its work. */
function usualOvertime(days: Span[], closed: Period[], zone: string): { weekdays: number[]; from: string } {
  const working = days.filter(({ start, end }) => overlap(closed, start, end) < end - start);
  const [day] = working;
  const evening = day && closed.findLast(({ start }) => start > day.start && start < day.end);
  return {
    weekdays: (day ? working : days).map(({ first }) => first.dayOfWeek),
    from: evening ? timeOfDay(local(Number(evening.start), zone).with({ second: 0 })) : MORNING,
  };
}

interface OfferProps {
  name: string;
  change: Answer<Change>;
  instance: Instance;
  onPick(): void;
}

function Offer({ name, change: { value: ready }, instance, onPick }: OfferProps): VNode {
  const event = useAnswer(ready && (() => ready.send(DRY_RUN)), ready?.key ?? "", instance.revision).value?.event;
  const gain = event && winnings(event, instance);
  return (
    <button type="button" class="offer" disabled={!gain} onClick={onPick}>
      <span>{name}</span> <b class={gain?.tone}>{gain?.text ?? "–"}</b>
    </button>
  );
}
