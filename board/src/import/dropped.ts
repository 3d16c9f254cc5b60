/** The file that the planner has chosen, or dropped anywhere on the page. Either leads to the import page. */

import { effect, signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { address, route } from "../views/route";

export const chosenFile = signal<File | undefined>(undefined);

// Leaving the import page lets go of its file.
effect(() => {
  if (route.value.view !== "import") chosenFile.value = undefined;
});

/** On a work centre's page, the file's rows go to that one unless a column names theirs. */
export function chooseFile(file: File): void {
  chosenFile.value = file;
  location.hash = address(route.value.name, "import");
}

/** A file that is not accepted is ignored. It never takes the page's place, as it would by default. */
export function useFileDrop(accepted: boolean): void {
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.dataTransfer.dropEffect = accepted ? "copy" : "none";
      const [file] = event.dataTransfer.files;
      if (accepted && event.type === "drop" && file) chooseFile(file);
    };
    const stop = new AbortController();
    addEventListener("dragover", handle, stop);
    addEventListener("drop", handle, stop);
    return () => stop.abort();
  }, [accepted]);
}
