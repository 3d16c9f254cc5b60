/** What an import would do, or has done, to each work centre. */

import type { VNode } from "preact";
import { isPlant, nounOf } from "../daemon/plan";
import type { ImportedInstance, ImportOrdersResponse } from "../generated/dueline/v1/scheduler_pb";
import { saveFile } from "../views/download";
import { Headings } from "../views/parts";
import { address } from "../views/route";
import { equipment } from "../words/machines";
import { count, counted, plain, someOf } from "../words/text";
import { NOT_GIVEN, ON } from "./flags";
import { Sentences } from "./questions";

export function Result({ response, isMade }: { response: ImportOrdersResponse; isMade: boolean }): VNode {
  const inPlant = response.instances.some(isPlant);
  const remarks = response.remarks.map(({ text }) => text);
  return (
    <>
      <table class="result" aria-label="Work centres">
        <Headings names={["Plan", inPlant ? "Orders" : "Jobs", "On time", "Late"]} />
        <tbody>
          {response.instances.map((it) => (
            <tr key={it.name}>
              <th scope="row">
                {isMade ? <a href={address(it.name)}>{plain(it.name)}</a> : plain(it.name)}{" "}
                {it.created && <small>new, with {equipment(it)}</small>}
              </th>
              <td>
                <Edits of={it} />
              </td>
              <td>
                <Count after={it.acceptedCount} before={it.created ? undefined : it.previousAcceptedCount} />
              </td>
              <td class={it.rejectedCount + it.lateRunningCount > 0n ? "warning" : ""}>
                <Count
                  after={it.rejectedCount + it.lateRunningCount}
                  before={it.created ? undefined : it.previousRejectedCount + it.previousLateRunningCount}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {isMade && <Sentences name="Notes" texts={remarks} flags={{ plant: inPlant ? ON : NOT_GIVEN }} />}
    </>
  );
}

/** Names what an import takes off the plans, promises first. */
export function lossOfImport({ instances }: ImportOrdersResponse): string {
  const sentences: string[] = [];
  for (const instance of instances) {
    const { name, removed, removedCount, removedPromiseCount, completedCount } = instance;
    const noun = nounOf(instance);
    // The daemon lists the promised jobs first.
    const promises = Number(removedPromiseCount);
    const others = Number(removedCount) - promises;
    const parts: string[] = [];
    if (promises > 0) parts.push(`the promised ${someOf(removed.slice(0, promises), promises, noun)}`);
    if (others > 0) parts.push(someOf(removed.slice(promises), others, noun));
    if (parts.length > 0) sentences.push(`From ${plain(name)}, this removes ${parts.join(", and also ")}.`);
    if (completedCount > 0n) sentences.push(`In ${plain(name)}, it marks ${counted(completedCount, noun)} as done.`);
  }
  return sentences.join(" ");
}

function Edits({ of }: { of: ImportedInstance }): VNode {
  const edits: string[] = [];
  if (of.addedCount > 0n) edits.push(`${count(of.addedCount)} added`);
  if (of.updatedCount > 0n) edits.push(`${count(of.updatedCount)} updated`);
  if (of.completedCount > 0n) edits.push(`${count(of.completedCount)} marked as done`);
  if (of.removedCount > 0n) edits.push(`${count(of.removedCount)} removed`);
  return <span class={of.removedCount > 0n ? "alarm" : ""}>{edits.join(", ") || "no change"}</span>;
}

function Count({ after, before = after }: { after: bigint; before: bigint | undefined }): VNode {
  return (
    <>
      <b>{count(after)}</b> {before !== after && <small>was {count(before)}</small>}
    </>
  );
}

export function SaveMapping({ mapping }: { mapping: string }): VNode {
  return (
    <button
      type="button"
      title="These choices as a file, for an import that runs by itself each night"
      disabled={!mapping}
      onClick={() => saveFile("mapping.toml", new Blob([mapping], { type: "application/toml" }))}
    >
      Save mapping
    </button>
  );
}
