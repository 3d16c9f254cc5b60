/** Choosing the rows that are open orders, and the columns whose blank cells repeat the one above. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Choice, Group, SelectField, TextField } from "../forms/fields";
import { plain } from "../words/text";
import type { OptionsProps } from "./options";

const TESTS: Choice[] = [
  ["=", "is one of"],
  ["!=", "is none of"],
];

const NO_RULE = { column: "", test: "=", values: "" };

export function RowOptions({ preview, flags, onFlags }: OptionsProps): VNode {
  const [rule, setRule] = useState(NO_RULE);
  const columns = preview?.columns.map(({ reference, name }): Choice => [reference, plain(name)]) ?? [];
  const choices: Choice[] = [["", "Choose a column"], ...columns];
  const add = (flag: string, value: string): void => onFlags({ [flag]: [...new Set([...(flags[flag] ?? []), value])] });
  const addRule = (): void => {
    add("where", rule.column + rule.test + rule.values);
    setRule(NO_RULE);
  };
  return (
    <Group name="Rows">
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
      <div class="fields">
        <SelectField
          name="A blank cell repeats the one above in"
          choices={choices}
          value=""
          onChange={(column) => add("fill-down", column)}
        />
      </div>
    </Group>
  );
}
