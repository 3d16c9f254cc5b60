/** Getting a file from the planner: by a dialogue, or dropped anywhere on the page. */

import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { plain } from "../words/text";

type TakeFile = (file: File) => void;

export function FileButton({ name, look = "", onFile }: { name: string; look?: string; onFile: TakeFile }): VNode {
  const take = (input: HTMLInputElement): void => {
    const file = input.files?.[0];
    // So that the same file can be chosen again, once it is mended.
    input.value = "";
    if (file) onFile(file);
  };
  return (
    <label class={`button file ${look}`}>
      {name}
      <input type="file" onChange={(event) => take(event.currentTarget)} />
    </label>
  );
}

export function FileChooser({ onFile }: { onFile: TakeFile }): VNode {
  return (
    <div class="drop">
      <b>Drop an order file here</b>
      <FileButton name="Choose a file" look="primary" onFile={onFile} />
      <small>A spreadsheet, CSV, JSON or a printed list, as your ERP system exports it.</small>
    </div>
  );
}

/** Without `onFile`, a dropped file is ignored. It never takes the page's place, as it would by default. */
export function useFileDrop(onFile: TakeFile | undefined): void {
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.dataTransfer.dropEffect = onFile ? "copy" : "none";
      const [file] = event.dataTransfer.files;
      if (event.type === "drop" && file) onFile?.(file);
    };
    const stop = new AbortController();
    addEventListener("dragover", handle, stop);
    addEventListener("drop", handle, stop);
    return () => stop.abort();
  }, [onFile]);
}

/** For a folder, or a file that has gone since it was chosen. */
export function unreadable({ name }: File): string {
  return `The browser cannot read ${plain(name)}.`;
}
