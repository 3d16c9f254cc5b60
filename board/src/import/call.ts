/** Sending a file to the daemon's importer. */

import { Code, ConnectError } from "@connectrpc/connect";
import { unanswered } from "../daemon/api";
import { api } from "../daemon/link";
import type { ImportOrdersResponse } from "../generated/dueline/v1/scheduler_pb";
import { count } from "../words/text";
import { type Flags, toList } from "./flags";

/** A file as it was when it was chosen, so that what is imported is what was shown. */
export interface Upload {
  /** Tells apart two choices of the same name. */
  serial: number;
  name: string;
  content: Uint8Array;
}

let uploads = 0;

export async function toUpload(file: File): Promise<Upload> {
  return { serial: ++uploads, name: file.name, content: new Uint8Array(await file.arrayBuffer()) };
}

export interface Submission {
  file: Upload;
  /** Times or rates that are kept in a file of their own. */
  lookup?: Upload;
  flags: Flags;
}

/** The daemon's default limit for a request. */
const USUAL_MEBIBYTES = 4;
/** The first plan of a large plant is a long search. */
const LONGEST_WAIT_MS = 600_000;

export async function submit(
  { file, lookup, flags }: Submission,
  validateOnly: boolean,
): Promise<ImportOrdersResponse> {
  const request = { file: file.content, fileName: file.name, lookupFile: lookup?.content, flags: toList(flags) };
  try {
    return await api.value.importOrders({ ...request, validateOnly }, { timeoutMs: LONGEST_WAIT_MS });
  } catch (error) {
    // The daemon hangs up on a request far over its limit, and the browser then never sees the refusal.
    const mebibytes = Math.ceil((file.content.length + (lookup?.content.length ?? 0)) / 2 ** 20);
    if (!validateOnly || !unanswered(error) || mebibytes <= USUAL_MEBIBYTES) throw error;
    const limit = `It takes ${USUAL_MEBIBYTES} MiB, unless whoever runs it allows more. Export only the open orders, or fewer columns`;
    throw new ConnectError(`the daemon did not take these ${count(mebibytes)} MiB. ${limit}`, Code.ResourceExhausted);
  }
}
