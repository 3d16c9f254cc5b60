/** What an import may do to the orders that are there. No choice here is kept for the next file. */

import type { VNode } from "preact";
import { Switch } from "../forms/fields";
import type { FlagProps } from "./controls";
import { inPlantWords, isGiven, NOT_GIVEN, ON } from "./flags";
import { type Option, OptionFields } from "./values";

export const SYNC_OPTIONS: Record<string, Option> = {
  missing: { name: "What has left the file is", usual: "removed", values: { done: "marked as done", keep: "kept" } },
  remaining: { name: "The file has the work that is left, also of what has begun" },
  reopen: { name: "Bring back what was finished here, but is open in the file" },
};

/** These mean nothing without a sync. The last three come from answers to questions, and `names.ts` explains them. */
const OF_A_SYNC = ["sync", "missing", "remaining", "allow-empty", "moved", "empty"];

export function SyncChoices(props: FlagProps): VNode {
  const { flags, onFlags } = props;
  const isSync = isGiven(flags, "sync");
  const setSync = (on: boolean): void =>
    onFlags(on ? { sync: ON } : Object.fromEntries(OF_A_SYNC.map((flag) => [flag, NOT_GIVEN])));
  const offered = Object.entries(SYNC_OPTIONS).filter(([flag]) => isSync || !OF_A_SYNC.includes(flag));
  return (
    <div class="stack">
      <Switch
        name={inPlantWords("Also update jobs that differ from the file, and deal with those that it lacks", flags)}
        value={isSync}
        onChange={setSync}
      />
      <OptionFields {...props} options={Object.fromEntries(offered)} />
    </div>
  );
}
