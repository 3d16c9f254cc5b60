/** The rule that every form shares: a confirmation does exactly what its preview showed, or asks again. */

import { useRef, useState } from "preact/hooks";
import type { Change } from "../daemon/change";
import { write } from "../daemon/link";
import { fingerprintOf, makeAsShown, type Trial, tryOut } from "../daemon/trial";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useLatest, useRerender, type Writing } from "../views/hooks";
import { outcomeOf } from "../words/decisions";
import type { Clause, Sentence } from "../words/effects";
import type { Units } from "../words/units";

/** What each form is given. */
export interface FormProps {
  instance: Instance;
  units: Units;
  /** Runs the form's write. The panel around the form shows the sentence that it gives. */
  action: Writing<Sentence>;
}

export interface Acknowledgement {
  /** Whether the preview has changed by itself, and nobody has said yet that they have read the new one. */
  isUnread: boolean;
  markRead(): void;
}

/**
 * Notices when a preview changes although the user changed nothing. `question` identifies the user's input, and
 * `fingerprint` what the preview shows. A question's first preview counts as read, and a different one as unread.
 */
export function useAcknowledgement(question: string, fingerprint: string | undefined): Acknowledgement {
  const read = useRef({ question, fingerprint });
  const rerender = useRerender();
  const isFirstPreview = read.current.question !== question || read.current.fingerprint === undefined;
  if (isFirstPreview) read.current = { question, fingerprint };
  return {
    isUnread: fingerprint !== undefined && fingerprint !== read.current.fingerprint,
    markRead: () => {
      read.current = { question, fingerprint };
      rerender();
    },
  };
}

/** A clock that runs by itself can change a write's effect without a new revision, so no guard can prevent that. */
const OVERTAKEN_BY_THE_CLOCK: Clause = {
  text: "this differs from the preview, as the clock moved on in that very moment",
  tone: "alarm",
};

interface Confirmation extends Acknowledgement {
  /** Undefined until the dry run has answered, and if it was refused. */
  trial: Trial | undefined;
  problem: string | undefined;
  isReady: boolean;
  /** Resolves to what was done, or to undefined if nothing was. */
  confirm(): Promise<Trial | undefined>;
}

/** Keeps a dry run of `change` up to date with the plan. */
export function useConfirmation({ instance, units, action }: FormProps, change: Change | undefined): Confirmation {
  const [writes, setWrites] = useState(0);
  const question = `${writes} ${change?.key}`;
  // The watch may report our own write before its answer arrives. So the dry run is not repeated during a write.
  const version = useLatest(action.busy ? undefined : instance);
  const answer = useAnswer(change && (() => tryOut(change, instance.name)), question, version);
  // A confirmation may find that the plan has changed before the page has heard of it.
  const [found, setFound] = useState<{ replaces: Trial | undefined; trial: Trial }>();
  const trial = found && found.replaces === answer.value ? found.trial : answer.value;
  const acknowledgement = useAcknowledgement(question, trial && fingerprintOf(trial));

  const confirm = async (): Promise<Trial | undefined> => {
    if (!trial || acknowledgement.isUnread) return undefined;
    let made: Trial | undefined;
    await action.run(async () => {
      const result = await makeAsShown(trial);
      if (!result.isMade) {
        setFound({ replaces: answer.value, trial: result.trial });
        return undefined;
      }
      made = result.trial;
      setWrites(writes + 1);
      const told = outcomeOf(made.event, made.before, units);
      return fingerprintOf(made) === fingerprintOf(trial) ? told : [...told, OVERTAKEN_BY_THE_CLOCK];
    });
    return made;
  };
  const isReady = trial !== undefined && !acknowledgement.isUnread;
  return { ...acknowledgement, trial, problem: answer.problem, isReady, confirm };
}

/** For a report that is one press, and so has no preview. Resolves to whether it was made. */
export async function makeAtOnce({ instance, units, action }: FormProps, change: Change): Promise<boolean> {
  const outcome = await action.run(async () => {
    const { event } = await write(instance.uid, (options) => change.send(options, instance));
    return event && outcomeOf(event, instance, units);
  });
  return outcome !== undefined;
}
