/** The file's first rows, with a list above each column that says what it is taken for. */

import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { type Choice, Select, SelectField } from "../forms/fields";
import type { FileColumn, FilePreview } from "../generated/dueline/v1/scheduler_pb";
import { plain } from "../words/text";
import { type Flags, inPlantWords, isGiven, only, without } from "./flags";
import { assign, ROLES, roleOf, rolesFor, withPairs } from "./roles";
import { UNIT_NAMES } from "./values";

interface Props {
  preview: FilePreview;
  flags: Flags;
  onFlags(flags: Flags): void;
}

export function Preview({ preview, flags, onFlags }: Props): VNode {
  // A choice shows at once, and stands until the daemon has read the file again.
  const [edited, setEdited] = useState<{ of: FilePreview; columns: FileColumn[] }>();
  const columns = edited?.of === preview ? edited.columns : withPairs(preview.columns, flags);
  // Arrow keys pass through every role of a closed list, and each would displace the column that has it.
  // So while a list has the focus, each choice takes the place of the one before.
  const atFocus = useRef<{ columns: FileColumn[]; flags: Flags; undo: Flags }>(undefined);
  const choose = (at: number, role: string): void => {
    const start = atFocus.current ?? { columns, flags, undo: {} };
    const [after, changed] = assign(start.columns, at, role);
    setEdited({ of: preview, columns: after });
    // Choosing a column of work centres must not clear the `instance` flag, because a plant needs both.
    onFlags(without({ ...start.undo, ...changed }, ["instance"]));
    start.undo = only(start.flags, Object.keys(changed));
  };
  const onFocusIn = (): void => {
    atFocus.current = { columns, flags, undo: {} };
  };
  const onFocusOut = (): void => {
    atFocus.current = undefined;
  };
  const choicesFor = (column: FileColumn): Choice[] => [
    ["", "Not used"],
    ...rolesFor(column, columns, flags).map((role): Choice => [role, inPlantWords(ROLES[role] ?? role, flags)]),
  ];
  const look = (column: FileColumn | undefined): string => (column && roleOf(column) ? "used" : "");
  return (
    <>
      {preview.sheets.length > 1 && (
        <div class="fields">
          <SelectField
            name="Sheet"
            choices={preview.sheets.map((sheet) => [sheet, plain(sheet)])}
            value={flags.sheet?.[0] ?? preview.sheet}
            onChange={(sheet) => onFlags({ sheet: [sheet] })}
          />
        </div>
      )}
      <div class="preview">
        <table aria-label="First rows">
          <thead>
            <tr onFocusIn={onFocusIn} onFocusOut={onFocusOut}>
              <td />
              {columns.map((column, at) => (
                <td key={column.number} class={look(column)}>
                  <Select
                    name={`Column ${plain(column.name)}`}
                    choices={choicesFor(column)}
                    value={roleOf(column)}
                    onChange={(role) => choose(at, role)}
                  />
                </td>
              ))}
            </tr>
            <tr>
              <td>{preview.headerRow || ""}</td>
              {columns.map((column) => (
                <th key={column.number} scope="col" class={look(column)} title={plain(column.name)}>
                  {inOneLine(column.name)} {column.unit && <small>in {UNIT_NAMES[column.unit] ?? column.unit}</small>}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {preview.rows.map(({ number, cells }) => (
              <tr key={number}>
                <td>{number}</td>
                {cells.map((cell, at) => (
                  <td key={at} class={look(columns[at])} title={inOneLine(cell)}>
                    {inOneLine(cell)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <small>
        {isGiven(flags, "plant")
          ? "In a plant, each row is one step of an order. Make the customer and the part labels, to find orders by them."
          : "Several columns may together be the job id, such as an order and its operation."}
      </small>
    </>
  );
}

function inOneLine(cell: string): string {
  return plain(cell.replace(/\s+/g, " "));
}
