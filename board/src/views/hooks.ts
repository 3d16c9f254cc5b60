/** Asking the daemon, acting on it, and measuring the page. */

import { Code, ConnectError } from "@connectrpc/connect";
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { explain, PROMPTLY, unanswered } from "../daemon/api";
import { api, token, type WriteOptions, write } from "../daemon/link";
import type { Event, Instance } from "../generated/dueline/v1/scheduler_pb";
import { type Sentence, sentence } from "../words/decisions";
import { asSentence } from "../words/text";
import { unitsOf } from "../words/units";

/** Neither field is set while there is nothing to say yet. */
export interface Answer<T> {
  value?: T;
  problem?: string;
}

/**
 * The daemon's answer to `question`. When `version` changes it is asked again, and the last answer
 * stands meanwhile. An answer to another question is never shown. One call is open at a time.
 */
export function useAnswer<T>(ask: (() => Promise<T>) | undefined, question: string, version: unknown): Answer<T> {
  const [last, setLast] = useState<{ question: string; version: unknown; answer: Answer<T> }>();
  const asking = useRef(false);
  useEffect(() => {
    if (!ask || asking.current || (last?.question === question && last.version === version)) return;
    asking.current = true;
    const settle = (answer: Answer<T>): void => {
      asking.current = false;
      setLast({ question, version, answer });
    };
    ask().then(
      (value) => settle({ value }),
      (error: unknown) => settle({ problem: asSentence(explain(error)) }),
    );
  });
  return ask && last?.question === question ? last.answer : {};
}

/** Whether to offer controls. No call says what a token may do, so this tries an empty edit as a dry run. */
export function useMayWrite({ name }: Instance): boolean {
  const ask = (): Promise<boolean> =>
    api.value.editJobs({ instance: name, options: { validateOnly: true } }, PROMPTLY).then(
      () => true,
      (error: unknown) => ConnectError.from(error).code !== Code.PermissionDenied,
    );
  const secret = token.value;
  const answer = useAnswer(secret ? ask : undefined, secret, name);
  return !secret || answer.value === true;
}

/** What a field's text means, or what is wrong with it. An empty field is neither. */
export function readField<T>(filled: string, read: () => T): Answer<T> {
  try {
    return filled.trim() ? { value: read() } : {};
  } catch (error) {
    if (error instanceof RangeError) return { problem: asSentence(error.message) };
    throw error;
  }
}

export interface Action {
  busy: boolean;
  outcome: Answer<Sentence>;
  /** Resolves to whether the write was made. */
  run(send: (options: WriteOptions) => Promise<{ event?: Event }>): Promise<boolean>;
}

export function useAction(instance: Instance): Action {
  const [{ busy, outcome }, setState] = useState<Omit<Action, "run">>({ busy: false, outcome: {} });
  const run: Action["run"] = async (send) => {
    if (busy) return false;
    setState({ busy: true, outcome: {} });
    try {
      const { event } = await write(instance.uid, send);
      setState({ busy: false, outcome: { value: event && sentence(event, unitsOf(instance)) } });
      return true;
    } catch (error) {
      const doubt = unanswered(error) ? " It may have been done all the same: look at the plan first." : "";
      setState({ busy: false, outcome: { problem: asSentence(explain(error)) + doubt } });
      return false;
    }
  };
  return { busy, outcome, run };
}

export interface Size {
  width: number;
  height: number;
  /** The page's font size, which grows with the screen. */
  rem: number;
}

export function useSize(target: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState<Size>({ width: 0, height: 0, rem: 16 });
  useLayoutEffect(() => {
    const element = target.current;
    if (!element) return;
    const observer = new ResizeObserver(() => {
      const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
      setSize({ width: element.clientWidth, height: element.clientHeight, rem });
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, [target]);
  return size;
}
