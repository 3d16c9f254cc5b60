/** How to read a file's values, for those who would rather say it than be asked. */

import type { VNode } from "preact";
import { type Choice, Group, SelectField, Switch, TextField } from "../forms/fields";
import type { FlagProps } from "./controls";
import { inPlantWords, isGiven, NOT_GIVEN, ON } from "./flags";
import { ROLES, setRole } from "./roles";

/** A flag with `values` is a list, one with an `example` a text, and any other a switch. */
export interface Option {
  name: string;
  values?: Record<string, string>;
  /** What holds while none of the values is chosen, if the file does not decide that. */
  usual?: string;
  example?: string;
}

export const UNIT_NAMES: Record<string, string> = {
  day: "days",
  h: "hours",
  min: "minutes",
  s: "seconds",
  ms: "milliseconds",
};

export const VALUE_OPTIONS: Record<string, Option> = {
  unit: { name: "Durations are in", values: UNIT_NAMES },
  "setup-unit": { name: "Set-up times are in", values: UNIT_NAMES },
  colon: { name: "A duration of 7:30 is", values: { "h:mm": "hours and minutes", "m:ss": "minutes and seconds" } },
  day: { name: "The work in a day", example: "8h" },
  "date-order": { name: "Dates have", values: { dmy: "the day first", mdy: "the month first", ymd: "the year first" } },
  midnight: { name: "A due time of 00:00 is", values: { end: "the end of its day", start: "the start of its day" } },
  "due-as": {
    name: "Dates that are numbers are",
    values: {
      serial: "a spreadsheet's days",
      "serial-1904": "a spreadsheet's days from 1904",
      yyyymmdd: "YYYYMMDD",
      week: "calendar weeks",
      days: "days from the start",
      hours: "hours from the start",
      minutes: "minutes from the start",
      unix: "Unix seconds",
      "unix-ms": "Unix milliseconds",
      ticks: "ticks",
    },
  },
  "blank-due": { name: "A blank due date is", example: "9999-12-31 for none" },
  "unknown-release": { name: "A release that is not known is", example: "now, +14d or a date" },
  decimal: { name: "The decimal mark is", values: { point: "a point", comma: "a comma" } },
  "weight-words": { name: "Weights in words", example: "high=10,low=1" },
  "weight-scale": { name: "Multiply weights by", example: "1" },
  encoding: { name: "Code page", example: "windows-1252" },
  "whole-batches": { name: "A part of a batch takes as long as a full one" },
};

export function OptionFields({ options, flags, onFlags }: FlagProps & { options: Record<string, Option> }): VNode {
  const control = ([flag, option]: [string, Option]): VNode => {
    const { values, usual = "as the file shows", example } = option;
    const name = inPlantWords(option.name, flags);
    const field = {
      name,
      value: flags[flag]?.[0] ?? "",
      onChange: (text: string) => onFlags({ [flag]: text ? [text] : NOT_GIVEN }),
    };
    if (values) {
      const choices: Choice[] = [["", usual]];
      for (const [value, label] of Object.entries(values)) choices.push([value, inPlantWords(label, flags)]);
      return <SelectField key={flag} {...field} choices={choices} />;
    }
    if (example) return <TextField key={flag} {...field} placeholder={example} />;
    const setSwitch = (on: boolean): void => onFlags({ [flag]: on ? ON : NOT_GIVEN });
    return <Switch key={flag} name={name} value={isGiven(flags, flag)} onChange={setSwitch} />;
  };
  return <div class="fields">{Object.entries(options).map(control)}</div>;
}

/** These take a number in place of a column. */
const CONSTANTS = ["duration", "per-piece", "per-hour", "batch", "setup"];

export function Constants({ preview, flags, onFlags }: FlagProps): VNode {
  const columns = [...(preview?.columns.map(({ reference }) => reference) ?? []), ...(preview?.lookupColumns ?? [])];
  const numberOf = (role: string): string => flags[role]?.find((value) => !columns.includes(value)) ?? "";
  return (
    <Group name="One number for all rows, in place of a column">
      <div class="fields small">
        {CONSTANTS.map((role) => (
          <TextField
            key={role}
            name={ROLES[role] ?? role}
            value={numberOf(role)}
            onChange={(text) => onFlags(setRole(role, text))}
          />
        ))}
      </div>
    </Group>
  );
}
