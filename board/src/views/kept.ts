/** What someone has typed or chosen outlasts the form or view that held it, until they sign out or leave the page. */

import { effect } from "@preact/signals";
import { link, token } from "../daemon/link";
import { useRerender } from "./hooks";
import { route } from "./route";

const kept = new Map<string, unknown>();

effect(() => {
  if (!token.value && link.value.state === "locked") kept.clear();
});

/** Like `useState`, for each instance and `name`. A choice that destroys something must never be kept. */
export function useKept<T>(name: string, initial: T): [T, (value: T) => void] {
  const key = JSON.stringify([route.peek().name, name]);
  const rerender = useRerender();
  const keep = (value: T): void => {
    kept.set(key, value);
    rerender();
  };
  return [kept.has(key) ? (kept.get(key) as T) : initial, keep];
}
