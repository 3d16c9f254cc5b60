/** Sending a file to the daemon's reader. */

import { PATIENTLY } from "../daemon/api";
import { api } from "../daemon/link";
import type { ImportOrdersResponse } from "../generated/dueline/v1/scheduler_pb";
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

export function submit({ file, lookup, flags }: Submission, validateOnly: boolean): Promise<ImportOrdersResponse> {
  const request = { file: file.content, fileName: file.name, lookupFile: lookup?.content, flags: toList(flags) };
  return api.value.importOrders({ ...request, validateOnly }, PATIENTLY);
}
