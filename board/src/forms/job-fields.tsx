/** The fields for a job's due date, weight and release, which a new order and a changed one share. */

import type { VNode } from "preact";
import { type Entered, type Units, Unreadable } from "../words/units";
import { type Control, NO_TIME, TextField, TimeField } from "./fields";

export interface WeightAndRelease {
  weight: string;
  release: Entered;
}

export const NO_WEIGHT_OR_RELEASE: WeightAndRelease = { weight: "", release: NO_TIME };

export function readWeight(text: string): bigint {
  if (/^\d+$/.test(text.trim()) && Number(text) >= 1 && Number(text) <= 1e9) return BigInt(text);
  throw new Unreadable(`"${text}" is not a weight: a whole number from 1 to 1000000000`);
}

/** A time at which something begins, so that a date alone is the start of that day. */
export function readStart(entered: Entered, units: Units): bigint {
  return BigInt(units.readTime({ ...entered, time: entered.time || "00:00" }));
}

interface Props {
  units: Units;
  value: WeightAndRelease;
  onChange(edit: Partial<WeightAndRelease>): void;
}

export function WeightAndReleaseFields({ units, value, onChange }: Props): VNode {
  return (
    <div class="weight-and-release">
      <TextField
        name="Weight"
        placeholder="1"
        read={readWeight}
        value={value.weight}
        onChange={(weight) => onChange({ weight })}
      />
      <TimeField
        name="Release"
        hint="A date alone is the start of that day."
        units={units}
        value={value.release}
        onChange={(release) => onChange({ release })}
      />
    </div>
  );
}

export function DueField(props: Control<Entered> & { units: Units }): VNode {
  return <TimeField name="Due" hint="A date alone is the end of that day." {...props} />;
}
