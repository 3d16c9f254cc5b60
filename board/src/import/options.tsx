/** Everything that can be said about a file without being asked, and what has been said so far. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Chips } from "../forms/lists";
import type { FlagProps } from "./controls";
import { isGiven, toList } from "./flags";
import { Lookup, type LookupProps } from "./lookup";
import { settingInWords } from "./names";
import { ROLES } from "./roles";
import { RowOptions } from "./rows";
import { SYNC_OPTIONS } from "./sync";
import { Constants, OptionFields, VALUE_OPTIONS } from "./values";

/** These show in a place of their own on the page. */
const SHOWN_ELSEWHERE = ["sheet", "instance", "plant", "changeover", "sync", ...Object.keys(SYNC_OPTIONS)];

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
        nameOf={(setting) => settingInWords(setting, flags)}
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
