/** The pages that belong to no one work centre. */

import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useListing } from "../daemon/live";
import { Create } from "../forms/create";
import { usualSite } from "../forms/site";
import { FileChooser, useFileDrop } from "../import/file";
import { ImportPage } from "../import/page";
import { useMayWrite } from "./hooks";
import { Overview } from "./overview";
import { address } from "./route";

export const TITLES: Record<string, string> = { import: "Import orders", new: "New work centre" };

const PAGE = 100;

export function Home({ view }: { view: string }): VNode {
  const [most, setMost] = useState(PAGE);
  const listing = useListing(most);
  // A token may be for some work centres only, and those are the ones that it sees.
  const mayWrite = useMayWrite(listing?.instances[0]?.name ?? "new");
  const [file, setFile] = useState<File>();
  const take = (chosen: File): void => {
    setFile(chosen);
    location.hash = address("", "import");
  };
  useFileDrop(mayWrite ? take : undefined);
  useEffect(() => {
    if (view !== "import") setFile(undefined);
  }, [view]);

  if (!listing) return <main class="notice" />;
  const usual = usualSite(listing.instances.find(({ damaged }) => !damaged));
  if (mayWrite && view === "new") return <Create usual={usual} />;
  if (mayWrite && view === "import") return <ImportPage file={file} usual={usual} onFile={take} />;
  if (listing.instances.length > 0) {
    return <Overview listing={listing} mayWrite={mayWrite} onMore={() => setMost(most + PAGE)} />;
  }
  return (
    <main class="notice">
      <h2>No work centres yet</h2>
      {mayWrite ? (
        <>
          <p>Begin with an export of your open orders. You will see how many are late before anything is changed.</p>
          <FileChooser onFile={take} />
          <p>
            Or <a href={address("", "new")}>create a work centre</a>, and enter its orders by hand.
          </p>
        </>
      ) : (
        <p>They will appear here as soon as someone creates one.</p>
      )}
    </main>
  );
}
