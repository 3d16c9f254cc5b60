/** Every work centre at a glance. */

import type { VNode } from "preact";
import type { Listing } from "../daemon/live";
import { isPlant } from "../daemon/plan";
import { Delete } from "../forms/delete";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { ShopLoad } from "../load/shop";
import { equipment } from "../words/machines";
import { count, plain } from "../words/text";
import { unitsOf } from "../words/units";
import { Finder } from "./finder";
import { useKept } from "./kept";
import { address } from "./route";
import { brokenPromises, Counts, Quality, Running } from "./status";
import { type Tab, Tabs } from "./tabs";

interface Props {
  listing: Listing;
  view: string;
  mayWrite: boolean;
  onMore(): void;
}

const VIEWS: Tab[] = [
  { view: "", title: "Plans" },
  { view: "load", title: "Load" },
];

export function Overview({ listing: { instances, more }, view, mayWrite, onMore }: Props): VNode {
  const [search, setSearch] = useKept("find an order", "");
  const readable = instances.filter(({ damaged }) => !damaged);
  // Load is by days, and ticks have none. A plant has a load view of its own.
  const dated = readable.filter((instance) => instance.timeZone && !isPlant(instance));
  const showsLoad = view === "load" && dated.length > 0;
  const card = (instance: Instance): VNode => {
    if (instance.damaged) return <Damaged key={instance.name} instance={instance} mayWrite={mayWrite} />;
    return <Card key={instance.name} instance={instance} />;
  };
  return (
    <main class="overview">
      <div class="toolbar">
        {dated.length > 0 && <Tabs name="" views={VIEWS} current={showsLoad ? "load" : ""} />}
        <input
          type="search"
          class="find"
          aria-label="Find an order"
          placeholder="Find an order by number, customer or part"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        {mayWrite && (
          <div class="buttons">
            <a class="button primary" href={address("", "import")}>
              Import orders
            </a>
            <a class="button" href={address("", "new")}>
              New work centre
            </a>
            <a class="button" href={address("", "new-plant")}>
              New plant
            </a>
          </div>
        )}
      </div>
      {search.trim() && <Finder instances={readable} search={search} />}
      {showsLoad ? <ShopLoad instances={dated} /> : <div class="cards">{instances.map(card)}</div>}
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
      <h2>
        {plain(name)} {isPlant(instance) && <small>{equipment(instance)}</small>}
      </h2>
      <Counts instance={instance} />
      <Running instance={instance} units={units} />
      <Quality instance={instance} />
      <footer>
        <small>
          Finished {count(finishedOnTimeCount)} on time, {count(finishedLateCount)} late
        </small>
        <small title={units.name}>{units.zone ? units.timeToMinute(clock) : `Clock at ${clock}`}</small>
      </footer>
    </a>
  );
}

/** The card of an instance that the daemon cannot read. It shows no counts, as zeros would look like a quiet day. */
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
