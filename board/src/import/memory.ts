/** The choices for the last few kinds of file, which this browser keeps for tomorrow's. */

import { withStorage } from "../daemon/storage";
import { NO_TIME } from "../forms/fields";
import type { FilePreview } from "../generated/dueline/v1/scheduler_pb";
import { submit, type Upload } from "./call";
import { type Choices, type Flags, without } from "./flags";
import { isSameExport, nameAfter } from "./target";

const KEY = "dueline.imports.1";
const MOST_KINDS = 8;

/** Flags that are not stored: they concern one day's file, and most of them can destroy something. */
const ONE_TIME_FLAGS = [
  "sync",
  "missing",
  "remaining",
  "reopen",
  "allow-empty",
  "empty",
  "moved",
  "skip-bad-rows",
  "relax-promises",
  "start",
];

/** One kind of file, with the choices that were last made for it. */
interface FileKind extends Choices {
  /** The names of all its columns, and of those that were used. */
  columns: string[];
  used: string[];
  fileName?: string;
}

/** The latest first. */
function stored(): FileKind[] {
  return withStorage((storage): FileKind[] => JSON.parse(storage.getItem(KEY) ?? "[]")) ?? [];
}

function toKind(choices: Choices, { columns }: FilePreview, fileName: string): FileKind {
  const used = columns.filter(({ roles }) => roles.length > 0);
  return { ...choices, fileName, columns: columns.map(({ name }) => name), used: used.map(({ name }) => name) };
}

/** The choices for a file that is not imported yet. They come back if the user mends that file and chooses it again. */
let draft: FileKind | undefined;

export function keepDraft(choices: Choices, preview: FilePreview, fileName: string): void {
  draft = toKind(choices, preview, fileName);
}

export function remember(choices: Choices, preview: FilePreview, fileName: string): void {
  const lasting = {
    ...choices,
    flags: without(choices.flags, ONE_TIME_FLAGS),
    site: { ...choices.site, start: NO_TIME },
  };
  const others = stored().filter((other) => !(describes(other, preview) && isFor(other, fileName)));
  const kinds = [toKind(lasting, preview, fileName), ...others];
  withStorage((storage) => storage.setItem(KEY, JSON.stringify(kinds.slice(0, MOST_KINDS))));
  draft = undefined;
}

/** The choices for the last file like this one. Only the daemon can say what its columns are. */
export async function recall(file: Upload): Promise<Choices | undefined> {
  const kinds = draft?.fileName === file.name ? [draft, ...stored()] : stored();
  const ownFirst = kinds.toSorted((a, b) => Number(isFor(b, file.name)) - Number(isFor(a, file.name)));
  for (const kind of ownFirst) {
    const flags = without(kind.flags, [...ONE_TIME_FLAGS, "instance"]);
    // The user has not chosen a lookup file yet, so the flags that need one are left out.
    const submission = { file, flags: without(flags, ["lookup", "lookup-key"]) };
    const response = await submit(submission, true).catch(() => undefined);
    // The form will meet the same refusal, and show it.
    if (!response) return undefined;
    if (!response.preview || !describes(kind, response.preview)) continue;
    return { flags: { ...lastTarget(kind, file), ...flags }, site: kind.site, machines: kind.machines };
  }
  return undefined;
}

/** Only the same export goes where the last one went, even if its name has another date in it. */
function lastTarget({ fileName, flags }: FileKind, file: Upload): Flags {
  if (fileName === undefined || !isSameExport(fileName, file.name)) return {};
  return { instance: flags.instance ?? [nameAfter(fileName)] };
}

function isFor({ fileName }: FileKind, otherName: string): boolean {
  return fileName !== undefined && isSameExport(fileName, otherName);
}

/** An export may gain or lose a few columns and still be of its kind, if it keeps those that were used. */
function describes({ columns, used }: FileKind, preview: FilePreview): boolean {
  const names = preview.columns.map(({ name }) => name);
  const common = columns.filter((name) => names.includes(name));
  return used.every((name) => names.includes(name)) && common.length >= 0.75 * Math.max(columns.length, names.length);
}
