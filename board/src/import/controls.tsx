/** What the controls of the import page have in common. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Choice, SelectField } from "../forms/fields";
import type { FilePreview } from "../generated/dueline/v1/scheduler_pb";
import { plain } from "../words/text";
import type { Flags } from "./flags";

export interface FlagProps {
  preview: FilePreview | undefined;
  flags: Flags;
  /** Replaces the flags that are named, and keeps the others. */
  onFlags(flags: Flags): void;
}

export function columnChoices(preview: FilePreview | undefined): Choice[] {
  const columns = preview?.columns.map(({ reference, name }): Choice => [reference, plain(name)]) ?? [];
  return [["", "Choose a column"], ...columns];
}

interface AdderProps extends Pick<FlagProps, "preview"> {
  name: string;
  button: string;
  onAdd(column: string): void;
}

/** A list of columns with a button that adds the chosen one. Without the button, each arrow key would add a column. */
export function ColumnAdder({ name, button, preview, onAdd }: AdderProps): VNode {
  const [column, setColumn] = useState("");
  const add = (): void => {
    onAdd(column);
    setColumn("");
  };
  return (
    <div class="fields">
      <SelectField name={name} choices={columnChoices(preview)} value={column} onChange={setColumn} />
      <button type="button" class="add" disabled={!column} onClick={add}>
        {button}
      </button>
    </div>
  );
}
