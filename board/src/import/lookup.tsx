/** Times or rates that are kept apart from the orders: in another sheet, or in a file of their own. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Choice, SelectField } from "../forms/fields";
import { Problem } from "../views/parts";
import { plain } from "../words/text";
import { toUpload, type Upload } from "./call";
import { ColumnAdder, type FlagProps } from "./controls";
import { FileButton, unreadable } from "./file";
import { isGiven, listOf } from "./flags";
import { ROLES, setRole } from "./roles";

export interface LookupProps {
  onLookup(lookup: Upload): void;
}

const LOOKED_UP = ["duration", "per-piece", "per-hour", "batch", "setup", "machine"];

function toChoices(none: string, values: string[]): Choice[] {
  return [["", none], ...values.map((value): Choice => [value, plain(value)])];
}

export function Lookup(props: FlagProps & LookupProps): VNode {
  const { preview, flags, onFlags, onLookup } = props;
  const [problem, setProblem] = useState<string>();
  const take = async (file: File): Promise<void> => {
    const upload = await toUpload(file).catch(() => undefined);
    setProblem(upload ? undefined : unreadable(file));
    if (upload) onLookup(upload);
  };
  const list = (flag: string, name: string, values: string[]): VNode => (
    <SelectField
      key={flag}
      name={name}
      choices={toChoices("None", values)}
      value={values.find((it) => it === flags[flag]?.[0]) ?? ""}
      onChange={(value) => onFlags(setRole(flag, value))}
    />
  );
  const sheets = preview?.sheets.filter((sheet) => sheet !== preview.sheet) ?? [];
  const columns = preview?.lookupColumns ?? [];
  return (
    <div class="stack">
      <div class="fields">
        {sheets.length > 0 && list("lookup", "Sheet with the times", sheets)}
        <FileButton name="Choose a file of times" look="add" onFile={take} />
      </div>
      <Problem of={{ problem }} />
      {isGiven(flags, "lookup") && <Keys {...props} />}
      {columns.length > 0 && (
        <div class="fields small">{LOOKED_UP.map((role) => list(role, `${ROLES[role]} there`, columns))}</div>
      )}
    </div>
  );
}

/** The columns by which an order is found. In the flag, each is `Part`, or `Part=Item` if its name there differs. */
function Keys({ preview, flags, onFlags }: FlagProps): VNode {
  const keys = listOf(flags, "lookup-key");
  const setKeys = (next: string[]): void => onFlags({ "lookup-key": [[...new Set(next)].join(",")] });
  const nameThere = (key: string, at: number): VNode => {
    const [column = "", there = ""] = key.split("=");
    return (
      <SelectField
        key={column}
        name={`${plain(column)} is there called`}
        choices={toChoices("the same", preview?.lookupColumns ?? [])}
        value={there}
        onChange={(name) => setKeys(keys.with(at, name ? `${column}=${name}` : column))}
      />
    );
  };
  return (
    <>
      <ColumnAdder
        name="Find an order there by"
        button="Add key"
        preview={preview}
        onAdd={(it) => setKeys([...keys, it])}
      />
      {keys.length > 0 && <div class="fields">{keys.map(nameThere)}</div>}
    </>
  );
}
