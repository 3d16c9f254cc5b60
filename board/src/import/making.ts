/** Making exactly the import that a dry run showed. */

import { keyOf } from "../daemon/change";
import { write } from "../daemon/link";
import { isRevisionConflict, MOST_ATTEMPTS } from "../daemon/trial";
import type { ImportedInstance, ImportOrdersResponse } from "../generated/dueline/v1/scheduler_pb";
import { type Submission, submit } from "./call";

/** Sums up what a user agrees to by confirming a dry run. Two with the same fingerprint have the same effect. */
export function fingerprintOfImport({ instances, questions }: ImportOrdersResponse): string {
  return keyOf([instances.map((it) => ({ ...it, revision: undefined })), questions]);
}

export function hasEdits({ addedCount, updatedCount, removedCount, completedCount }: ImportedInstance): boolean {
  return addedCount + updatedCount + removedCount + completedCount > 0n;
}

/** Either the import was made, or it would now do something else. */
interface Imported {
  isMade: boolean;
  response: ImportOrdersResponse;
}

export async function importAsShown(submission: Submission, shown: ImportOrdersResponse): Promise<Imported> {
  let response = shown;
  for (let attempt = 1; fingerprintOfImport(response) === fingerprintOfImport(shown); attempt++) {
    const revisions = response.instances.map(({ name, revision }) => `${name}=${revision}`);
    const tied = { ...submission, flags: { ...submission.flags, "expect-revision": revisions } };
    let sent = 0;
    try {
      const made = await write("", () => {
        sent++;
        return submit(tied, false);
      });
      return { isMade: made.questions.length === 0, response: made };
    } catch (error) {
      if (!isRevisionConflict(error) || attempt === MOST_ATTEMPTS) throw error;
    }
    response = await submit(submission, true);
    // An answer was lost, and now there is nothing left to do: the write that came between was our own.
    const isDone = response.questions.length === 0 && !response.instances.some((it) => it.created || hasEdits(it));
    if (sent > 1 && isDone) return { isMade: true, response: shown };
  }
  return { isMade: false, response };
}
