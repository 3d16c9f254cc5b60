/** Every work centre at a glance. */

import type { VNode } from "preact";
import type { Listing } from "../daemon/live";
import { Delete } from "../forms/delete";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { count, plain } from "../words/text";
import { unitsOf } from "../words/units";
import { address } from "./route";
import { brokenPromises, Counts, Quality, Running } from "./status";

interface Props {
  listing: Listing;
  mayWrite: boolean;
  onMore(): void;
}

export function Overview({ listing, mayWrite, onMore }: Props): VNode {
  return (
    <main class="overview">
      {mayWrite && (
        <div class="buttons">
          <a class="button primary" href={address("", "import")}>
            Import orders
          </a>
          <a class="button" href={address("", "new")}>
            New work centre
          </a>
        </div>
      )}
      <div class="cards">
        {listing.instances.map((instance) =>
          instance.damaged ? (
            <Damaged key={instance.name} instance={instance} mayWrite={mayWrite} />
          ) : (
            <Card key={instance.name} instance={instance} />
          ),
        )}
      </div>
      {listing.more && (
        <button type="button" onClick={onMore}>
          Show more work centres
        </button>
      )}
    </main>
  );
}

function Card({ instance }: { instance: Instance }): VNode {
  const units = unitsOf(instance, true);
  const { name, clock, finishedOnTimeCount, finishedLateCount } = instance;
  return (
    <a class={brokenPromises(instance) > 0n ? "panel card troubled" : "panel card"} href={address(name)}>
      <h2>{plain(name)}</h2>
      <Counts instance={instance} />
      <Running instance={instance} units={units} />
      <Quality instance={instance} />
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
function Damaged({ instance, mayWrite }: { instance: Instance; mayWrite: boolean }): VNode {
  return (
    <section class="panel card troubled">
      <h2>{plain(instance.name)}</h2>
      <p class="alarm">The daemon cannot read its record of this work centre.</p>
      <p>Whoever runs the daemon can restore it from a backup.</p>
      {mayWrite && <Delete instance={instance} />}
    </section>
  );
}
