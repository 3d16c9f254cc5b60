/** The controls that open the browser's dialogue for a file. */

import type { VNode } from "preact";
import { plain } from "../words/text";
import { chooseFile } from "./dropped";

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

export function FileChooser(): VNode {
  return (
    <div class="drop">
      <b>Drop an order file here</b>
      <FileButton name="Choose a file" look="primary" onFile={chooseFile} />
      <small>A spreadsheet, CSV, JSON or a printed list, as your ERP system exports it.</small>
    </div>
  );
}

/** For a folder, or a file that has gone since it was chosen. */
export function unreadable({ name }: File): string {
  return `The browser cannot read ${plain(name)}.`;
}
