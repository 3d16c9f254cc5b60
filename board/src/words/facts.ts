/** What there is to say of a job beyond its times, for its panel and its tooltip. */

import { isPlant, type Plan, type Row } from "../daemon/plan";
import { count, plain } from "./text";
import type { Units } from "./units";

type Fact = [name: string, value: string];

/** Planned times are shown without seconds, so that they match what a spreadsheet shows of the downloaded plan. */
export function startOf({ start }: Pick<Row, "start">, units: Units): string {
  return units.timeToMinute(start);
}

/** A finish at midnight is 24:00 of the day before, unless the work also starts then and would seem to end first. */
export function finishOf({ start, finish }: Pick<Row, "start" | "finish">, units: Units): string {
  const minute = units.round(finish, "floor");
  return minute <= start ? units.time(minute) : units.deadline(minute);
}

/** The facts that only some jobs have: a first due date, a release, a weight and a machine. */
export function optionalFacts(row: Row, plan: Plan, units: Units): Fact[] {
  const facts: Fact[] = [];
  if (row.firstDue !== undefined) {
    facts.push(["First due", units.deadline(row.firstDue)], ["Delay", units.elapsed(row.due - row.firstDue)]);
  }
  if (row.release !== undefined) facts.push(["Release", units.time(row.release)]);
  if (plan.hasWeights) facts.push(["Weight", count(row.weight)]);
  if (plan.instance.machines.length > 1 && !isPlant(plan.instance)) facts.push(["Machine", plain(row.machine)]);
  return facts;
}
