/** The choices for the last few kinds of file, which this browser keeps for tomorrow's. */

import { withStorage } from "../daemon/storage";
import { NO_TIME } from "../forms/fields";
import type { FilePreview } from "../generated/dueline/v1/scheduler_pb";
import { submit, type Upload } from "./call";
import { type Choices, type Flags, isGiven, without } from "./flags";
import { isSameExport, nameAfter } from "./target";

const KEY = "dueline.imports.1";
const MOST_KINDS = 8;

/** These are decisions about one day's file. */
const FOR_ONCE = ["allow-empty", "moved", "reopen", "start"];

interface Kind extends Choices {
  /** The names of all its columns, and of those that were used. */
  columns: string[];
  used: string[];
  /** Of the last one that was imported. */
  fileName?: string;
}

/** The latest first. */
function stored(): Kind[] {
  return withStorage((storage): Kind[] => JSON.parse(storage.getItem(KEY) ?? "[]")) ?? [];
}

function toKind(choices: Choices, { columns }: FilePreview): Kind {
  const used = columns.filter(({ roles }) => roles.length > 0);
  return { ...choices, columns: columns.map(({ name }) => name), used: used.map(({ name }) => name) };
}

/** Of a file that has not been imported. It may be mended and chosen again. */
let draft: Kind | undefined;

export function keepDraft(choices: Choices, preview: FilePreview): void {
  draft = toKind(choices, preview);
}

export function remember(choices: Choices, preview: FilePreview, fileName: string): void {
  const lasting = { ...choices, site: { ...choices.site, start: NO_TIME } };
  const kinds = [{ ...toKind(lasting, preview), fileName }, ...stored().filter((other) => !describes(other, preview))];
  withStorage((storage) => storage.setItem(KEY, JSON.stringify(kinds.slice(0, MOST_KINDS))));
  draft = undefined;
}

/** The choices for the last file like this one. Only the daemon can say what its columns are. */
export async function recall(file: Upload): Promise<Choices | undefined> {
  for (const kind of draft ? [draft, ...stored()] : stored()) {
    const flags = without(kind.flags, FOR_ONCE);
    // A file of times is not at hand yet.
    const reading = await submit({ file, flags: without(flags, ["lookup", "lookup-key"]) }, true).catch(
      () => undefined,
    );
    // The form will meet the same refusal, and show it.
    if (!reading) return undefined;
    if (!reading.preview || !describes(kind, reading.preview)) continue;
    return { flags: { ...lastTarget(kind, file), ...flags }, site: kind.site, machines: kind.machines };
  }
  return undefined;
}

/** Or each day's file would create a work centre of its own, where its name has the date in it. */
function lastTarget({ fileName, flags }: Kind, file: Upload): Flags {
  const followsOn = fileName !== undefined && isSameExport(fileName, file.name) && !isGiven(flags, "machine");
  return followsOn ? { instance: [nameAfter(fileName)] } : {};
}

/** An export may gain or lose a few columns and still be of its kind, if it keeps those that were used. */
function describes({ columns, used }: Kind, preview: FilePreview): boolean {
  const names = preview.columns.map(({ name }) => name);
  const common = columns.filter((name) => names.includes(name));
  return used.every((name) => names.includes(name)) && common.length >= 0.75 * Math.max(columns.length, names.length);
}
