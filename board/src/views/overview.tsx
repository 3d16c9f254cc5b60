/** Every work centre at a glance. */

import type { VNode } from "preact";
import type { Listing } from "../daemon/live";
import { Delete } from "../forms/delete";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { ShopLoad } from "../load/shop";
import { count, plain } from "../words/text";
import { unitsOf } from "../words/units";
import { address } from "./route";
import { brokenPromises, Counts, Quality, Running } from "./status";
import { Tabs } from "./tabs";

interface Props {
  listing: Listing;
  view: string;
  mayWrite: boolean;
  onMore(): void;
}

const VIEWS: [view: string, title: string][] = [
  ["", "Work centres"],
  ["load", "Load"],
];

export function Overview({ listing: { instances, more }, view, mayWrite, onMore }: Props): VNode {
  // Load is by days, and ticks have none.
  const dated = instances.filter(({ timeZone, damaged }) => timeZone && !damaged);
  const showsLoad = view === "load" && dated.length > 0;
  return (
    <main class="overview">
      <div class="toolbar">
        {dated.length > 0 && <Tabs name="" views={VIEWS} current={showsLoad ? "load" : ""} />}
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
      </div>
      {showsLoad ? (
        <ShopLoad instances={dated} />
      ) : (
        <div class="cards">
          {instances.map((instance) =>
            instance.damaged ? (
              <Damaged key={instance.name} instance={instance} mayWrite={mayWrite} />
            ) : (
              <Card key={instance.name} instance={instance} />
            ),
          )}
        </div>
      )}
      {more && (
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
