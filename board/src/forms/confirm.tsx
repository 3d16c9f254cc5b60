/** The last step of every form: what the change would do, by a dry run, and the button that makes it. */

import type { VNode } from "preact";
import { type Change, DRY_RUN } from "../daemon/change";
import type { Event, Instance } from "../generated/dueline/v1/scheduler_pb";
import { type Action, type Answer, useAnswer } from "../views/hooks";
import { Problem, Said } from "../views/parts";
import { preview } from "../words/decisions";
import { addedWeight, lateness } from "../words/effects";
import { count } from "../words/text";
import type { Units } from "../words/units";

/** What each form in the side panel is given. */
export interface FormProps {
  instance: Instance;
  units: Units;
  action: Action;
}

interface Props extends FormProps {
  label: string;
  /** No value while the form is incomplete. */
  change: Answer<Change>;
  danger?: boolean;
  onDone?(): void;
}

export function Confirm({ instance, units, action, label, change, danger, onDone }: Props): VNode {
  const ready = change.value;
  const trial = useAnswer(ready && (() => ready.send(DRY_RUN)), ready?.key ?? "", instance);
  const event = trial.value?.event;
  const make = async (): Promise<void> => {
    if (ready && (await action.run(ready.send))) onDone?.();
  };
  return (
    <div class="confirm">
      <section aria-label="Effect" aria-live="polite">
        {event && <Effect event={event} instance={instance} units={units} />}
        {ready && !event && !trial.problem && <p class="note">Working out the effect…</p>}
        <Problem of={change.problem ? change : trial} />
      </section>
      <button
        type="button"
        class={danger ? "danger" : "primary"}
        disabled={!event}
        aria-busy={action.busy}
        onClick={make}
      >
        {label}
      </button>
    </div>
  );
}

function Effect({ event, instance, units }: { event: Event } & Omit<FormProps, "action">): VNode {
  const { text, tone } = lateness(event, Number(instance.rejectedCount));
  const gain = addedWeight(event, instance) ?? 0;
  return (
    <p class="note effect">
      <b class={tone}>{text}</b>
      <Said sentence={preview(event, units)} />
      {gain !== 0 && <small>Weight on time: {gain > 0 ? `+${count(gain)}` : count(gain)}</small>}
    </p>
  );
}
