/** The one work centre that all of a file's rows go to, where no column names theirs. */

import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { type Flags, hasInstancePerCentre } from "./flags";

/** The name that the daemon gives the work centre unless it is told another: the file's, without its ending. */
export function nameAfter(fileName: string): string {
  return fileName.replace(/(?<=.)\.[^.]*$/, "");
}

/** Undefined if it is yet to be created, or if a column names the work centres. */
export function existingTarget(fileName: string, flags: Flags, instances: Instance[]): Instance | undefined {
  if (hasInstancePerCentre(flags)) return undefined;
  const wanted = flags.instance?.[0] ?? nameAfter(fileName);
  return instances.find(({ name }) => name === wanted);
}

/** A date in a file's name, or the number that a browser gives to a second download. */
const DATE_OR_COPY = /20\d\d[-_.]?\d\d[-_.]?\d\d[\d\-_.T ]*|\d\d[-_.]\d\d[-_.](?:20)?\d\d|\(\d+\)/g;

/** Whether two files are the same export on different days, as `mill 2027-03-01.csv` and `mill 2027-03-02.csv` are. */
export function isSameExport(one: string, other: string): boolean {
  const undated = (fileName: string): string => nameAfter(fileName).replace(DATE_OR_COPY, "").trim();
  return undated(one) === undated(other);
}
