/** Everything that can be said about a file without being asked, and what has been said so far. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Chips } from "../forms/lists";
import { plain } from "../words/text";
import type { FlagProps } from "./controls";
import { isGiven, toList } from "./flags";
import { Lookup, type LookupProps } from "./lookup";
import { ROLES } from "./roles";
import { ROW_OPTIONS, RowOptions } from "./rows";
import { Constants, type Option, OptionFields, VALUE_OPTIONS } from "./values";

/** These show in a place of their own on the page. */
const SHOWN_ELSEWHERE = ["sheet", "instance", "sync"];

const NAMES: Record<string, Option> = {
  ...VALUE_OPTIONS,
  ...ROW_OPTIONS,
  where: { name: "Only rows where" },
  "fill-down": { name: "Blanks repeat the cell above in" },
  lookup: { name: "Times from" },
  "lookup-key": { name: "Found there by" },
  "allow-empty": { name: "A work centre may lose all its jobs" },
  moved: { name: "A job that has moved is", values: { remove: "removed where it was", keep: "kept in both places" } },
};

export function Options(props: FlagProps & LookupProps): VNode {
  const { preview, flags, onFlags } = props;
  // The browser keeps the name of yesterday's file of times, but has to be given the file again.
  const [awaitsLookup] = useState(isGiven(flags, "lookup"));
  const inLists = preview?.columns.flatMap(({ roles }) => roles).filter((role) => role in ROLES) ?? [];
  const settled = toList(flags).filter(({ name }) => !SHOWN_ELSEWHERE.includes(name) && !inLists.includes(name));
  return (
    <>
      <Chips
        items={settled}
        nameOf={({ name, value }) => inWords(name, value)}
        onRemove={({ name, value }) => onFlags({ [name]: flags[name]?.filter((it) => it !== value) ?? [] })}
      />
      <details>
        <summary>Which rows count</summary>
        <RowOptions {...props} />
      </details>
      <details>
        <summary>Units, dates and numbers</summary>
        <div class="stack">
          <OptionFields {...props} options={VALUE_OPTIONS} />
          <Constants {...props} />
        </div>
      </details>
      <details open={awaitsLookup}>
        <summary>Times or rates in another table</summary>
        <Lookup {...props} />
      </details>
    </>
  );
}

function inWords(flag: string, value: string): string {
  const { name = ROLES[flag] ?? flag, values } = NAMES[flag] ?? {};
  if (!value) return name;
  return plain(values ? `${name} ${values[value] ?? value}` : `${name}: ${value}`);
}
