/** The last part of every form: what the change would do and destroy, and the button that makes it. */

import type { ComponentChildren, VNode } from "preact";
import type { Change } from "../daemon/change";
import { nounOf } from "../daemon/plan";
import type { Trial } from "../daemon/trial";
import type { Answer } from "../views/hooks";
import { Problem, Said } from "../views/parts";
import { asSentence } from "../words/advice";
import { preview, settingsNews } from "../words/decisions";
import { addedWeight, lateness } from "../words/effects";
import { settingsOf } from "../words/settings";
import { count, counted } from "../words/text";
import type { Units } from "../words/units";
import { type Acknowledgement, type FormProps, useConfirmation } from "./confirmation";

interface Props extends FormProps {
  label: string;
  /** No value while the form is incomplete. */
  change: Answer<Change>;
  /** More that the preview should show. */
  details?(trial: Trial): ComponentChildren;
  onDone?(): void;
}

export function Confirm({ label, change, details, onDone, ...props }: Props): VNode {
  const confirmation = useConfirmation(props, change.value);
  const { trial, problem } = confirmation;
  const loss = trial?.change.loss?.(trial.before);
  const make = async (): Promise<void> => {
    if (await confirmation.confirm()) onDone?.();
  };
  return (
    <div class="confirm">
      <section aria-label="Effect" aria-live="polite">
        <Changed acknowledgement={confirmation} />
        <Loss text={loss} />
        {trial && <Effect trial={trial} units={props.units} details={details?.(trial)} />}
        {change.value && !trial && !problem && <p class="note">Working out the effect…</p>}
        <Problem of={{ problem: change.problem ?? problem }} />
      </section>
      <button
        type="button"
        class={loss ? "danger" : "primary"}
        disabled={!confirmation.isReady}
        aria-busy={props.action.busy}
        onClick={make}
      >
        {label}
      </button>
    </div>
  );
}

/** Asks again, when a preview has changed under the button. */
export function Changed({ acknowledgement }: { acknowledgement: Acknowledgement }): VNode | null {
  if (!acknowledgement.isUnread) return null;
  return (
    <div class="note changed" role="alert">
      <p>
        <b>The plan has changed meanwhile.</b> Nothing has been done yet. This is what would happen now.
      </p>
      <button type="button" onClick={acknowledgement.markRead}>
        I have read it
      </button>
    </div>
  );
}

/** Names what an act destroys, above the button that does it. */
export function Loss({ text }: { text: string | undefined }): VNode | null {
  return text ? <p class="problem loss">{text}</p> : null;
}

function Effect({ trial, units, details }: { trial: Trial; units: Units; details: ComponentChildren }): VNode {
  const { event, before } = trial;
  const { text, tone } = lateness(event, before);
  const gain = addedWeight(event, before) ?? 0;
  const moved = event.plan?.movedCount ?? 0n;
  const news = settingsNews(event, units, settingsOf(before));
  return (
    <p class="note effect">
      <b class={tone}>{text}</b>
      <Said sentence={preview(event, before, units)} />
      {news && <small>{asSentence(news)}</small>}
      {details && <small>{details}</small>}
      {gain !== 0 && (
        <small>
          The weight on time {gain > 0 ? "rises" : "falls"} by {count(Math.abs(gain))}.
        </small>
      )}
      {moved > 0n && (
        <small>
          It gives about {counted(moved, nounOf(before))} another place in line. Others may start later or sooner.
        </small>
      )}
    </p>
  );
}
