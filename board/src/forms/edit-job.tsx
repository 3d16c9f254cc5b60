/** Changing a job's length, date, weight or release. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Change, changeBy, keyOf } from "../daemon/change";
import { api } from "../daemon/link";
import type { Row } from "../daemon/plan";
import type { JobUpdate } from "../generated/dueline/v1/scheduler_pb";
import type { Entered, Units } from "../words/units";
import { Confirm, type FormProps } from "./confirm";
import { attempt, NO_TIME, TextField } from "./fields";
import { DueField, readStart, readWeight, type Terms, TermsFields } from "./terms";

interface Fields extends Terms {
  takes: string;
  due: Entered;
}

interface Props extends FormProps {
  row: Row;
  /** A due date to begin with, in place of the job's own. */
  offered: number | undefined;
  onDone(): void;
}

export function EditJob({ row, offered, ...props }: Props): VNode {
  const { instance, units } = props;
  const [before] = useState(() => toFields(row, units));
  const [fields, setFields] = useState(offered === undefined ? before : { ...before, due: units.enter(offered) });
  const edit = (parts: Partial<Fields>): void => setFields({ ...fields, ...parts });
  const read = (): Change => {
    const update = { id: row.id, ...differences(before, fields, units) };
    return changeBy(api.value.updateJob, { instance: instance.name, update });
  };
  return (
    <>
      <TextField name="Takes" value={fields.takes} onChange={(takes) => edit({ takes })} />
      <DueField units={units} value={fields.due} onChange={(due) => edit({ due })} />
      <TermsFields units={units} value={fields} onChange={edit} />
      <Confirm {...props} label="Save job" change={keyOf(fields) === keyOf(before) ? {} : attempt(read)} />
    </>
  );
}

/** Midnight is a date alone: the day that it ends for a due date, and the day that it begins for a release. */
function toFields({ takes, due, weight, release }: Row, units: Units): Fields {
  const [end, start] = [units.enter(due), release === undefined ? NO_TIME : units.enter(release)];
  return {
    takes: units.duration(takes),
    due: end.time === "00:00" ? { date: units.enter(due - 60).date, time: "" } : end,
    weight: String(weight),
    release: start.time === "00:00" ? { ...start, time: "" } : start,
  };
}

/** Only edited fields are sent: the others may have lost their seconds, and a due date clears the first one. */
function differences(before: Fields, after: Fields, units: Units): Omit<Partial<JobUpdate>, "$typeName"> {
  const isEdited = (field: keyof Fields): boolean => keyOf(before[field]) !== keyOf(after[field]);
  const isFilled = ({ date, time }: Entered): boolean => date + time !== "";
  if (!isFilled(after.due)) throw new RangeError("give a due date");
  return {
    processingTime: isEdited("takes") ? BigInt(units.readDuration(after.takes)) : undefined,
    due: isEdited("due") ? BigInt(units.readTime(after.due)) : undefined,
    weight: isEdited("weight") ? readWeight(after.weight || "1") : undefined,
    release: isEdited("release") && isFilled(after.release) ? readStart(after.release, units) : undefined,
    clearRelease: isEdited("release") && !isFilled(after.release),
  };
}
