/** What can be said about a file without being asked: how to read its values, which rows count, and a lookup. */

import type { VNode } from "preact";
import { type Choice, Group, SelectField, Switch, TextField } from "../forms/fields";
import { Chips } from "../forms/lists";
import type { FilePreview } from "../generated/dueline/v1/scheduler_pb";
import { plain } from "../words/text";
import { type Flags, isGiven, ON, toList } from "./flags";
import { Lookup, type LookupProps } from "./lookup";
import { UNIT_NAMES } from "./preview";
import { ROLES } from "./roles";
import { RowOptions } from "./rows";

/** A flag with `values` is a list, one with an `example` a text, and any other a switch. */
interface Option {
  name: string;
  values?: Record<string, string>;
  example?: string;
}

const OPTIONS: Record<string, Option> = {
  unit: { name: "Durations are in", values: UNIT_NAMES },
  "setup-unit": { name: "Set-up times are in", values: UNIT_NAMES },
  "date-order": { name: "Dates have", values: { dmy: "the day first", mdy: "the month first", ymd: "the year first" } },
  "due-as": {
    name: "Dates that are numbers are",
    values: {
      serial: "a spreadsheet's days",
      yyyymmdd: "YYYYMMDD",
      unix: "Unix seconds",
      "unix-ms": "Unix milliseconds",
      ticks: "ticks",
    },
  },
  decimal: { name: "The decimal mark is", values: { point: "a point", comma: "a comma" } },
  repeats: { name: "Rows with the same id are", values: { sum: "added up" } },
  "blank-due": { name: "A blank due date is", example: "9999-12-31 for none" },
  "weight-words": { name: "Weights in words", example: "high=10,low=1" },
  "weight-scale": { name: "Multiply weights by", example: "1" },
  encoding: { name: "Code page", example: "windows-1252" },
  "skip-bad-rows": { name: "Leave out rows that cannot be read" },
  "relax-promises": { name: "Take promises that cannot hold as ordinary jobs" },
  reopen: { name: "Add jobs again that were finished lately" },
};

/** These show in a place of their own on the page. */
const SHOWN_ELSEWHERE = [...Object.keys(ROLES), "sheet", "instance", "sync"];

export interface OptionsProps {
  preview: FilePreview | undefined;
  flags: Flags;
  onFlags(flags: Flags): void;
}

export function Options(props: OptionsProps & LookupProps): VNode {
  const { flags, onFlags } = props;
  const settled = toList(flags).filter(({ name }) => !SHOWN_ELSEWHERE.includes(name));
  const control = ([flag, { name, values, example }]: [string, Option]): VNode => {
    const field = {
      name,
      value: flags[flag]?.[0] ?? "",
      onChange: (text: string) => onFlags({ [flag]: text ? [text] : [] }),
    };
    if (values) {
      const choices: Choice[] = [["", "as the file shows"], ...Object.entries(values)];
      return <SelectField key={flag} {...field} choices={choices} />;
    }
    if (example) return <TextField key={flag} {...field} placeholder={example} />;
    return (
      <Switch
        key={flag}
        name={name}
        value={isGiven(flags, flag)}
        onChange={(on) => onFlags({ [flag]: on ? ON : [] })}
      />
    );
  };
  return (
    <>
      <details>
        <summary>More options</summary>
        <div class="stack">
          <Group name="Values">
            <div class="fields">{Object.entries(OPTIONS).map(control)}</div>
          </Group>
          <RowOptions {...props} />
          <Lookup {...props} />
        </div>
      </details>
      <Chips
        items={settled}
        nameOf={({ name, value }) => inWords(name, value)}
        onRemove={({ name, value }) => onFlags({ [name]: flags[name]?.filter((it) => it !== value) ?? [] })}
      />
    </>
  );
}

function inWords(flag: string, value: string): string {
  const { name = flag, values } = OPTIONS[flag] ?? {};
  return plain(value ? `${name}${values ? "" : ":"} ${values?.[value] ?? value}` : name);
}
