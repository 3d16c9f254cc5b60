/** Asking the daemon, acting on it, and measuring the page. */

import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { explain, unanswered } from "../daemon/api";

/** How long to wait before asking again, when the daemon did not answer. */
const RETRY_MS = 1500;

/** Neither field is set while there is nothing to say yet. */
export interface Answer<T> {
  value?: T;
  problem?: string;
}

/**
 * The daemon's answer to `question`. When `version` changes it is asked again, and the last answer stands
 * meanwhile. It is also asked again, after a pause, if the daemon did not answer. An answer to another question
 * is never shown. One call is open at a time.
 */
export function useAnswer<T>(ask: (() => Promise<T>) | undefined, question: string, version: unknown): Answer<T> {
  const [last, setLast] = useState<{ question: string; version: unknown; answer: Answer<T>; isStale?: boolean }>();
  const asking = useRef(false);
  useEffect(() => {
    const isAnswered = last?.question === question && last.version === version && !last.isStale;
    if (!ask || asking.current || isAnswered) return;
    asking.current = true;
    const settle = (answer: Answer<T>): void => {
      asking.current = false;
      setLast({ question, version, answer });
    };
    const fail = (error: unknown): void => {
      settle({ problem: explain(error) });
      if (unanswered(error)) setTimeout(() => setLast((it) => it && { ...it, isStale: true }), RETRY_MS);
    };
    ask().then((value) => settle({ value }), fail);
  });
  return ask && last?.question === question ? last.answer : {};
}

/** Debounces typing: whether `value` has not changed for so long. The first value counts as settled at once. */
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

/** Gives a function that renders the component again, after a change to something that is not its state. */
export function useRerender(): () => void {
  const [, setCount] = useState(0);
  return () => setCount((count) => count + 1);
}

export interface Writing<Outcome> {
  busy: boolean;
  /** What the last write gave, or why it failed. */
  outcome: Answer<Outcome>;
  /** Resolves to what `task` gave, or to undefined if it failed or another was under way. */
  run(task: () => Promise<Outcome | undefined>): Promise<Outcome | undefined>;
}

/** Runs a form's writes one at a time, and keeps the outcome of the last. */
export function useWriting<Outcome>(): Writing<Outcome> {
  const [{ busy, outcome }, setState] = useState<Omit<Writing<Outcome>, "run">>({ busy: false, outcome: {} });
  const run: Writing<Outcome>["run"] = async (task) => {
    if (busy) return undefined;
    setState({ busy: true, outcome: {} });
    try {
      const value = await task();
      setState({ busy: false, outcome: { value } });
      return value;
    } catch (error) {
      const warning = unanswered(error) ? " It may have been done all the same: look at the plan first." : "";
      setState({ busy: false, outcome: { problem: explain(error) + warning } });
      return undefined;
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
