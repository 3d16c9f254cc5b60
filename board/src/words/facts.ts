/** What there is to say of a job beyond its times, for its panel and its tooltip. */

import { isPlant, type Plan, type Row } from "../daemon/plan";
import { count, plain } from "./text";
import type { Units } from "./units";

export type Fact = [name: string, value: string];

/** Planned times drop their seconds, as a spreadsheet does with those of the download. */
export function startOf({ start }: Pick<Row, "start">, units: Units): string {
  return units.time(units.round(start, "floor"));
}

/** Work of no length ends as it starts, also at midnight. */
export function finishOf({ start, finish }: Pick<Row, "start" | "finish">, units: Units): string {
  const minute = units.round(finish, "floor");
  return minute <= start ? units.time(minute) : units.deadline(minute);
}

/** A plain book without new dates has none. */
export function particulars(row: Row, plan: Plan, units: Units): Fact[] {
  const facts: Fact[] = [];
  if (row.firstDue !== undefined) {
    facts.push(["First due", units.deadline(row.firstDue)], ["Delay", units.elapsed(row.due - row.firstDue)]);
  }
  if (row.release !== undefined) facts.push(["Release", units.time(row.release)]);
  if (plan.hasWeights) facts.push(["Weight", count(row.weight)]);
  if (plan.instance.machines.length > 1 && !isPlant(plan.instance)) facts.push(["Machine", plain(row.machine)]);
  return facts;
}
