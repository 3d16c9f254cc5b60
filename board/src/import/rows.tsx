/** Choosing the rows that are open orders, and the columns whose blank cells repeat the one above. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Choice, SelectField, TextField } from "../forms/fields";
import { ColumnAdder, columnChoices, type FlagProps } from "./controls";
import { listOf } from "./flags";
import { type Option, OptionFields } from "./values";

export const ROW_OPTIONS: Record<string, Option> = {
  "hidden-rows": { name: "Hidden rows are", values: { skip: "left out", read: "planned too" } },
  repeats: { name: "Rows with the same id are", values: { merge: "one job", sum: "added up" } },
  "skip-bad-rows": { name: "Leave out rows that cannot be read" },
  "relax-promises": { name: "Take promises that cannot hold as ordinary jobs" },
};

const TESTS: Choice[] = [
  ["=", "is one of"],
  ["!=", "is none of"],
];

const NO_RULE = { column: "", test: "=", values: "" };

export function RowOptions(props: FlagProps): VNode {
  const { preview, flags, onFlags } = props;
  const [rule, setRule] = useState(NO_RULE);
  const choices = columnChoices(preview);
  const addRule = (): void => {
    onFlags({ where: [...new Set([...(flags.where ?? []), rule.column + rule.test + rule.values])] });
    setRule(NO_RULE);
  };
  const filledDown = listOf(flags, "fill-down").filter((column) => column !== "none");
  return (
    <div class="stack">
      <div class="fields small">
        <SelectField
          name="Only rows where"
          choices={choices}
          value={rule.column}
          onChange={(column) => setRule({ ...rule, column })}
        />
        <SelectField name="Test" choices={TESTS} value={rule.test} onChange={(test) => setRule({ ...rule, test })} />
        <TextField
          name="These values"
          placeholder="Open,Released"
          value={rule.values}
          onChange={(values) => setRule({ ...rule, values })}
        />
        <button type="button" class="add" disabled={!rule.column} onClick={addRule}>
          Add rule
        </button>
      </div>
      <ColumnAdder
        name="Blanks repeat the cell above in"
        button="Fill down"
        preview={preview}
        onAdd={(column) => onFlags({ "fill-down": [[...new Set([...filledDown, column])].join(",")] })}
      />
      <OptionFields {...props} options={ROW_OPTIONS} />
    </div>
  );
}
