/** The file's first rows, with a list above each column that says what it is taken for. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Choice, Select, SelectField } from "../forms/fields";
import type { FileColumn, FilePreview } from "../generated/dueline/v1/scheduler_pb";
import { plain } from "../words/text";
import type { Flags } from "./flags";
import { assign, ROLES, roleOf } from "./roles";

const ROLE_CHOICES: Choice[] = [["", "Not used"], ...Object.entries(ROLES)];

export const UNIT_NAMES: Record<string, string> = { h: "hours", min: "minutes", s: "seconds" };

interface Props {
  preview: FilePreview;
  flags: Flags;
  onFlags(flags: Flags): void;
}

export function Preview({ preview, flags, onFlags }: Props): VNode {
  // A choice shows at once, and stands until the daemon has read the file again.
  const [edited, setEdited] = useState<{ of: FilePreview; columns: FileColumn[] }>();
  const columns = edited?.of === preview ? edited.columns : preview.columns;
  const choose = (column: FileColumn, role: string): void => {
    const [after, changed] = assign(columns, column, role);
    setEdited({ of: preview, columns: after });
    onFlags(changed);
  };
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
            <tr>
              <td />
              {columns.map((column) => (
                <td key={column.number} class={look(column)}>
                  <Select
                    name={`Column ${plain(column.name)}`}
                    choices={ROLE_CHOICES}
                    value={roleOf(column)}
                    onChange={(role) => choose(column, role)}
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
      <small>Several columns may together be the job id, such as an order and its operation.</small>
    </>
  );
}

function inOneLine(cell: string): string {
  return plain(cell.replace(/\s+/g, " "));
}
