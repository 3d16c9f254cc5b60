/** Every work centre at a glance, or how to begin if there is none. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { token } from "../daemon/link";
import { useListing } from "../daemon/live";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { count, plain } from "../words/text";
import { unitsOf } from "../words/units";
import { brokenPromises, Counts, Running, Weight } from "./status";

const PAGE = 100;

export function Overview(): VNode {
  const [most, setMost] = useState(PAGE);
  const listing = useListing(most);
  if (!listing) return <main class="notice" />;
  if (listing.instances.length === 0) return <Welcome />;
  return (
    <main class="overview">
      {listing.instances.map((instance) =>
        instance.damaged ? (
          <Damaged key={instance.name} name={instance.name} />
        ) : (
          <Card key={instance.name} instance={instance} />
        ),
      )}
      {listing.more && (
        <button type="button" onClick={() => setMost(most + PAGE)}>
          Show more work centres
        </button>
      )}
    </main>
  );
}

function Card({ instance }: { instance: Instance }): VNode {
  const units = unitsOf(instance);
  const { name, clock, finishedOnTimeCount, finishedLateCount } = instance;
  return (
    <a
      class={brokenPromises(instance) > 0n ? "panel card troubled" : "panel card"}
      href={`#/${encodeURIComponent(name)}`}
    >
      <h2>{plain(name)}</h2>
      <Counts instance={instance} />
      <Running instance={instance} units={units} />
      <Weight instance={instance} />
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

/** Its counts are unknown, and zeros would look like a quiet day. */
function Damaged({ name }: { name: string }): VNode {
  return (
    <section class="panel card troubled">
      <h2>{plain(name)}</h2>
      <p class="alarm">The daemon cannot read its record of this work centre.</p>
    </section>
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
      <h2>No work centres yet</h2>
      <p>Create one in a terminal, and give it an order. It appears here at once.</p>
      <pre>{commands.join("\n")}</pre>
      <p>To look around first, stop this daemon and start one with a simulated shop:</p>
      <pre>dueline serve --demo</pre>
    </main>
  );
}
