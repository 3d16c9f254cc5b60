/** What this browser's token may do, so that the page offers no control that would be refused. */

import { PROMPTLY } from "../daemon/api";
import { api, token } from "../daemon/link";
import { Access } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useLatest } from "./hooks";

export interface Rights {
  /** Change orders, calendars and the set-up. */
  mayWrite: boolean;
  /** Report starts, pauses, completions, work left and breakdowns. */
  mayReport: boolean;
}

/** A page that is shown without a token belongs to a daemon that needs none. */
export function useRights(): Rights {
  const secret = token.value;
  const caller = useAnswer(secret ? () => api.value.getCaller({}, PROMPTLY) : undefined, secret, undefined);
  const known = useLatest(caller.value?.access);
  const access = secret ? known : Access.WRITE;
  return { mayWrite: access === Access.WRITE, mayReport: access === Access.WRITE || access === Access.FLOOR };
}
