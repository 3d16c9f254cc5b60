/** Handing files to the browser's downloads. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { explain, PATIENTLY } from "../daemon/api";
import { api } from "../daemon/link";
import { PlanFormat } from "../generated/dueline/v1/scheduler_pb";
import { asSentence } from "../words/text";
import { Problem } from "./parts";

const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/** The browser reads the file some time after the click, and does not say when. */
const KEEP_MS = 60_000;

export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(content) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}

async function readSpreadsheet(instance: string): Promise<Blob> {
  const chunks: BlobPart[] = [];
  for await (const { content } of api.value.exportPlan({ instance, format: PlanFormat.XLSX }, PATIENTLY)) {
    chunks.push(content.slice());
  }
  return new Blob(chunks, { type: XLSX });
}

export function DownloadPlan({ name }: { name: string }): VNode {
  const [state, setState] = useState<{ busy?: boolean; problem?: string }>({});
  const download = async (): Promise<void> => {
    if (state.busy) return;
    setState({ busy: true });
    try {
      saveFile(`${name}.xlsx`, await readSpreadsheet(name));
      setState({});
    } catch (error) {
      setState({ problem: asSentence(explain(error)) });
    }
  };
  return (
    <>
      <Problem of={state} />
      <button type="button" title="The whole plan, as XLSX" aria-busy={state.busy} onClick={download}>
        Download
      </button>
    </>
  );
}
