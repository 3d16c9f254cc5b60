/** Times or rates that are kept apart from the orders: in another sheet, or in a file of their own. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Choice, Group, SelectField } from "../forms/fields";
import { Problem } from "../views/parts";
import { plain } from "../words/text";
import { toUpload, type Upload } from "./call";
import { FileButton, unreadable } from "./file";
import type { OptionsProps } from "./options";
import { ROLES } from "./roles";

export interface LookupProps {
  lookup: Upload | undefined;
  onLookup(lookup: Upload | undefined): void;
}

const LOOKED_UP = ["duration", "per-piece", "per-hour", "batch", "setup", "machine"];

export function Lookup({ preview, flags, onFlags, onLookup }: OptionsProps & LookupProps): VNode {
  const [problem, setProblem] = useState<string>();
  const take = async (file: File): Promise<void> => {
    const upload = await toUpload(file).catch(() => undefined);
    setProblem(upload ? undefined : unreadable(file));
    if (!upload) return;
    onLookup(upload);
    onFlags({ lookup: [upload.name] });
  };
  const list = (flag: string, name: string, values: string[]): VNode => (
    <SelectField
      key={flag}
      name={name}
      choices={[["", "None"], ...values.map((value): Choice => [value, plain(value)])]}
      value={values.find((it) => it === flags[flag]?.[0]) ?? ""}
      onChange={(value) => onFlags({ [flag]: value ? [value] : [] })}
    />
  );
  const sheets = preview?.sheets.filter((sheet) => sheet !== preview.sheet) ?? [];
  const columns = preview?.lookupColumns ?? [];
  return (
    <Group name="Times or rates in another table">
      <div class="fields">
        {sheets.length > 0 && list("lookup", "Sheet with the times", sheets)}
        <FileButton name="Choose a file of times" look="add" onFile={take} />
      </div>
      <Problem of={{ problem }} />
      {columns.length > 0 && (
        <div class="fields small">
          {list("lookup-key", "Column in both", columns)}
          {LOOKED_UP.map((role) => list(role, ROLES[role] ?? role, columns))}
        </div>
      )}
    </Group>
  );
}
