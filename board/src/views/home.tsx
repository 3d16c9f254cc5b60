/** The pages that belong to no one work centre. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useListing } from "../daemon/live";
import { Create } from "../forms/create";
import { usualSite } from "../forms/site";
import { useFileDrop } from "../import/dropped";
import { FileChooser } from "../import/file";
import { ImportPage } from "../import/page";
import { Overview } from "./overview";
import { useRights } from "./rights";
import { address, type Route } from "./route";

const PAGE = 100;

/** `name` is that of the work centre from whose page an import was begun. */
export function Home({ name, view }: Omit<Route, "subject">): VNode {
  const [most, setMost] = useState(PAGE);
  const listing = useListing(most);
  const { mayWrite } = useRights();
  useFileDrop(mayWrite);

  if (!listing) return <main class="notice" />;
  if (mayWrite && (view === "new" || view === "new-plant")) {
    return <Create usual={usualSite(listing.instances)} asPlant={view === "new-plant"} />;
  }
  if (mayWrite && view === "import") return <ImportPage into={name} instances={listing.instances} />;
  if (listing.instances.length > 0) {
    return <Overview listing={listing} view={view} mayWrite={mayWrite} onMore={() => setMost(most + PAGE)} />;
  }
  return (
    <main class="notice">
      <h2>No work centres yet</h2>
      {mayWrite ? (
        <>
          <p>Begin with an export of your open orders. You will see how many are late before anything is changed.</p>
          <FileChooser />
          <p>
            Or <a href={address("", "new")}>create a work centre</a> or{" "}
            <a href={address("", "new-plant")}>a whole plant</a>, and enter its orders by hand.
          </p>
        </>
      ) : (
        <p>They will appear here as soon as someone creates one.</p>
      )}
    </main>
  );
}
