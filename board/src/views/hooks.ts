/** Asking the daemon, acting on it, and measuring the page. */

import { Code, ConnectError } from "@connectrpc/connect";
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { explain, PROMPTLY, unanswered } from "../daemon/api";
import { DRY_RUN } from "../daemon/change";
import { api, link, token, type WriteOptions, write } from "../daemon/link";
import type { Event, Instance } from "../generated/dueline/v1/scheduler_pb";
import { sentence } from "../words/decisions";
import type { Sentence } from "../words/effects";
import { asSentence } from "../words/text";
import type { Units } from "../words/units";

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

/** Whether `value` has stayed the same for a moment, as it does not while someone types. The first one has. */
export function useIsSettled(value: string, milliseconds: number): boolean {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), milliseconds);
    return () => clearTimeout(timer);
  }, [value]);
  return settled === value;
}

/** `value`, or while that is undefined, the last that was not. */
export function useLatest<T>(value: T | undefined): T | undefined {
  const latest = useRef(value);
  latest.current = value ?? latest.current;
  return latest.current;
}

/**
 * Whether to offer controls. No call says what a token may do, so this tries an empty edit as a dry run.
 * The daemon checks the token first, so the instance need not exist.
 */
export function useMayWrite(instance: string): boolean {
  const ask = (): Promise<boolean> =>
    api.value.editJobs({ instance, options: DRY_RUN }, PROMPTLY).then(
      () => true,
      (error: unknown) => !unanswered(error) && ConnectError.from(error).code !== Code.PermissionDenied,
    );
  const secret = token.value;
  const answer = useAnswer(secret ? ask : undefined, secret, `${link.value.state} ${instance}`);
  return !secret || answer.value === true;
}

export interface Writing<Response, Outcome = Response> {
  busy: boolean;
  outcome: Answer<Outcome>;
  /** Resolves to whether the write was made. */
  run(send: (options: WriteOptions) => Promise<Response>): Promise<boolean>;
}

/** One write at a time. `instanceUid` is empty if it is not for one instance that exists. */
export function useWrite<Response>(instanceUid: string): Writing<Response> {
  const [{ busy, outcome }, setState] = useState<Omit<Writing<Response>, "run">>({ busy: false, outcome: {} });
  const run: Writing<Response>["run"] = async (send) => {
    if (busy) return false;
    setState({ busy: true, outcome: {} });
    try {
      setState({ busy: false, outcome: { value: await write(instanceUid, send) } });
      return true;
    } catch (error) {
      const doubt = unanswered(error) ? " It may have been done all the same: look at the plan first." : "";
      setState({ busy: false, outcome: { problem: asSentence(explain(error)) + doubt } });
      return false;
    }
  };
  return { busy, outcome, run };
}

/** Writes whose outcome is told in a sentence. */
export type Action = Writing<{ event?: Event }, Sentence>;

export function useAction({ uid }: Instance, units: Units): Action {
  const { outcome, ...writing } = useWrite<{ event?: Event }>(uid);
  const event = outcome.value?.event;
  const value = useMemo(() => event && sentence(event, units), [event]);
  return { ...writing, outcome: { value, problem: outcome.problem } };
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
