/** The rule that every form shares: a confirmation does exactly what its preview showed, or asks again. */

import { useRef, useState } from "preact/hooks";
import type { Change } from "../daemon/change";
import { write } from "../daemon/link";
import { makeAsShown, type Trial, termsOf, tryOut } from "../daemon/trial";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useLatest, type Writing } from "../views/hooks";
import { sentence } from "../words/decisions";
import type { Clause, Sentence } from "../words/effects";
import { settingsOf } from "../words/settings";
import type { Units } from "../words/units";

/** What each form is given. */
export interface FormProps {
  instance: Instance;
  units: Units;
  /** Its outcome is told in a sentence. */
  action: Writing<Sentence>;
}

export interface Reading {
  /** Whether the preview has changed by itself, and nobody has said yet that they have read the new one. */
  isUnread: boolean;
  markRead(): void;
}

/**
 * Notices when a preview changes although the user changed nothing. `question` identifies the user's input, and
 * `terms` what the preview shows. The first terms for a question count as read, and different ones as unread.
 */
export function useReading(question: string, terms: string | undefined): Reading {
  const read = useRef<{ question: string; terms: string | undefined }>({ question, terms });
  const [, setMarks] = useState(0);
  if (read.current.question !== question || read.current.terms === undefined) read.current = { question, terms };
  return {
    isUnread: terms !== undefined && terms !== read.current.terms,
    markRead: () => {
      read.current = { question, terms };
      setMarks((marks) => marks + 1);
    },
  };
}

/** A write can be tied to a revision, but not to a second of a clock that runs by itself. */
const OVERTAKEN_BY_THE_CLOCK: Clause = {
  text: "this differs from the preview, as the clock moved on in that very moment",
  tone: "alarm",
};

export interface Confirmation extends Reading {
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
  // The news of our own write may come before its answer, and is no reason to try it again.
  const version = useLatest(action.busy ? undefined : instance);
  const answer = useAnswer(change && (() => tryOut(change, instance.name)), question, version);
  // A confirmation may find that the plan has changed before the page has heard of it.
  const [found, setFound] = useState<{ replaces: Trial | undefined; trial: Trial }>();
  const trial = found && found.replaces === answer.value ? found.trial : answer.value;
  const reading = useReading(question, trial && termsOf(trial));

  const confirm = async (): Promise<Trial | undefined> => {
    if (!trial || reading.isUnread) return undefined;
    let made: Trial | undefined;
    await action.run(async () => {
      const result = await makeAsShown(trial);
      if (!result.isMade) return void setFound({ replaces: answer.value, trial: result.trial });
      made = result.trial;
      setWrites(writes + 1);
      const told = sentence(made.event, units, settingsOf(made.before));
      return termsOf(made) === termsOf(trial) ? told : [...told, OVERTAKEN_BY_THE_CLOCK];
    });
    return made;
  };
  return { ...reading, trial, problem: answer.problem, isReady: trial !== undefined && !reading.isUnread, confirm };
}

/** For a report that is one press, and so has no preview. Resolves to whether it was made. */
export async function makeAtOnce({ instance, units, action }: FormProps, change: Change): Promise<boolean> {
  const outcome = await action.run(async () => {
    const { event } = await write(instance.uid, (options) => change.send(options, instance));
    return event && sentence(event, units, settingsOf(instance));
  });
  return outcome !== undefined;
}
