/** Every instance at a glance, or how to begin if there is none. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { token } from "../daemon/link";
import { useListing } from "../daemon/live";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { count, plain } from "../words/text";
import { unitsOf } from "../words/units";
import { Counts, Running } from "./parts";

const PAGE = 100;

export function Overview(): VNode {
  const [most, setMost] = useState(PAGE);
  const listing = useListing(most);
  if (!listing) return <main class="notice" />;
  if (listing.instances.length === 0) return <Welcome />;
  return (
    <main class="overview">
      {listing.instances.map((instance) => (
        <Card key={instance.name} instance={instance} />
      ))}
      {listing.more && (
        <button type="button" onClick={() => setMost(most + PAGE)}>
          Show more machines
        </button>
      )}
    </main>
  );
}

function Card({ instance }: { instance: Instance }): VNode {
  const units = unitsOf(instance);
  const { name, clock, brokenPromiseCount, finishedOnTimeCount, finishedLateCount } = instance;
  return (
    <a class={brokenPromiseCount > 0n ? "panel card troubled" : "panel card"} href={`#/${encodeURIComponent(name)}`}>
      <h2>{plain(name)}</h2>
      <Counts instance={instance} />
      <Running instance={instance} units={units} />
      <footer>
        <small>
          Finished {count(finishedOnTimeCount)} on time, {count(finishedLateCount)} late
        </small>
        <small title={units.name}>
          {units.zone ? units.time(units.round(Number(clock), "floor")) : `Clock at ${clock}`}
        </small>
      </footer>
    </a>
  );
}

function Welcome(): VNode {
  const commands = [
    `export DUELINE_SERVER=${location.origin}`,
    ...(token.value ? ["export DUELINE_TOKEN=…"] : []),
    `dueline create mill --time-zone ${Intl.DateTimeFormat().resolvedOptions().timeZone} \\`,
    "  --shift 'Mon-Fri 08:00-16:00' --follow-clock",
    "dueline add mill shaft --takes 1h30m --due +72h",
  ];
  return (
    <main class="notice">
      <h2>No machines yet</h2>
      <p>Create one in a terminal, and give it an order. It appears here at once.</p>
      <pre>{commands.join("\n")}</pre>
      <p>To look around first, stop this daemon and start one with a simulated shop:</p>
      <pre>dueline serve --demo</pre>
    </main>
  );
}
