/** What there is to say of a job beyond its times, for its panel and its tooltip. */

import type { Plan, Row } from "../daemon/plan";
import { count, plain } from "./text";
import type { Units } from "./units";

export type Fact = [name: string, value: string];

/** A plain book without new dates has none. */
export function particulars(row: Row, plan: Plan, units: Units): Fact[] {
  const facts: Fact[] = [];
  if (row.firstDue !== undefined) {
    facts.push(["First due", units.deadline(row.firstDue)], ["Delay", units.elapsed(row.due - row.firstDue)]);
  }
  if (row.release !== undefined) facts.push(["Release", units.time(row.release)]);
  if (plan.hasWeights) facts.push(["Weight", count(row.weight)]);
  if (plan.instance.machines.length > 1) facts.push(["Machine", plain(row.machine)]);
  return facts;
}
