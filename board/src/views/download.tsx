/** Handing files to the browser's downloads. */

import type { MessageInitShape } from "@bufbuild/protobuf";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { explain, PATIENTLY } from "../daemon/api";
import { api, link } from "../daemon/link";
import { type ExportPlanRequestSchema, PlanFormat } from "../generated/dueline/v1/scheduler_pb";
import { Problem } from "./parts";

const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/** How long a file's URL stays valid. The browser reads the file some time after the click, and does not say when. */
const KEEP_URL_MS = 60_000;
const SHOW_PROBLEM_MS = 10_000;

export function saveFile(name: string, content: Blob): void {
  const anchor = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(content) });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), KEEP_URL_MS);
}

type Request = Omit<MessageInitShape<typeof ExportPlanRequestSchema>, "$typeName">;

async function readSpreadsheet(request: Request): Promise<Blob> {
  const chunks: BlobPart[] = [];
  const pieces = api.value.exportPlan({ ...request, format: PlanFormat.XLSX, plainWords: true }, PATIENTLY);
  for await (const { content } of pieces) chunks.push(content.slice());
  return new Blob(chunks, { type: XLSX });
}

interface Props {
  label: string;
  hint: string;
  /** Without its ending. */
  fileName: string;
  request: Request;
}

export function Download({ label, hint, fileName, request }: Props): VNode {
  const [state, setState] = useState<{ busy?: boolean; problem?: string }>({});
  // The message is about one attempt, so it goes when the daemon is back, or once it has been read.
  const isLive = link.value.state === "live";
  useEffect(() => setState(({ busy }) => ({ busy })), [isLive]);
  useEffect(() => {
    if (!state.problem) return;
    const timer = setTimeout(() => setState({}), SHOW_PROBLEM_MS);
    return () => clearTimeout(timer);
  }, [state]);
  const download = async (): Promise<void> => {
    if (state.busy) return;
    setState({ busy: true });
    try {
      saveFile(`${fileName}.xlsx`, await readSpreadsheet(request));
      setState({});
    } catch (error) {
      setState({ problem: explain(error) });
    }
  };
  return (
    <>
      <Problem of={state} />
      <button type="button" title={hint} aria-busy={state.busy} onClick={download}>
        {label}
      </button>
    </>
  );
}
