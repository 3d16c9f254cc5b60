/** One instance, be it a work centre or a plant: its counts, its views, and a panel for acting on it. */

import type { VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { Chart } from "../chart/chart";
import { PlantChart } from "../chart/plant";
import { link } from "../daemon/link";
import { type Followed, useFollowed } from "../daemon/live";
import { find, isBrokenPromise, isLate, isPlant, nounOf, type Row, unitsOfPlan } from "../daemon/plan";
import { Floor } from "../floor/floor";
import { Station } from "../floor/station";
import { Select } from "../forms/fields";
import { useFileDrop } from "../import/dropped";
import { Load } from "../load/load";
import { PlantLoad } from "../load/plant";
import { count, counted } from "../words/text";
import { unitsOf } from "../words/units";
import { Deliveries } from "./deliveries";
import { Feed } from "./feed";
import { useKept } from "./kept";
import { SidePanel, usePanels } from "./panels";
import { type Rights, useRights } from "./rights";
import { address, route } from "./route";
import type { Jobs } from "./rows";
import { Counts, Quality, Running } from "./status";
import { Table } from "./table";
import { Toolbar, viewsOf } from "./toolbar";

const FILTERS: Record<string, (row: Row) => boolean> = {
  All: () => true,
  Late: isLate,
  Promises: (row) => row.mandatory,
  "Broken promises": isBrokenPromise,
  "With a new date": (row) => row.firstDue !== undefined,
  Running: (row) => row.kind === "running" || row.steps.some(({ state }) => state === "running"),
};

export function WorkCentre({ name }: { name: string }): VNode {
  const followed = useFollowed(name);
  const rights = useRights();
  useFileDrop(rights.mayWrite);
  const { view, subject } = route.value;
  if (!followed) {
    return (
      <main class="notice">
        {link.value.state === "connecting" ? <p>Reading the plan…</p> : <a href="#/">Go to the first page</a>}
      </main>
    );
  }
  const { plan } = followed;
  if (isPlant(plan.instance) && (view === "machine" || view === "centre")) {
    return <Station key={view + subject} plan={plan} kind={view} name={subject} mayReport={rights.mayReport} />;
  }
  return <Loaded key={plan.instance.uid} {...followed} rights={rights} />;
}

function Loaded({ plan, feed, rights }: Followed & { rights: Rights }): VNode {
  const { instance } = plan;
  const [search, setSearch] = useKept("search", "");
  const [filter, setFilter] = useKept("filter", "All");
  const panels = usePanels();
  const { panel, open } = panels;
  const units = useMemo(() => unitsOfPlan(plan), [plan]);
  const shown = useMemo(() => find(plan, search, FILTERS[filter]), [plan, search, filter]);
  const view = viewsOf(instance).find((tab) => tab.view === route.value.view)?.view ?? "";

  const select = (id: string): void => open({ kind: "Job", id });
  const linked = route.value.view === "order" ? route.value.subject : "";
  useEffect(() => {
    if (!linked) return;
    setSearch("");
    setFilter("All");
    select(linked);
  }, [linked]);

  const selected = panel?.kind === "Job" ? panel.id : undefined;
  const jobs: Jobs = { ...rights, plan, units, shown, search: filter + search, selected, select };
  const inPlant = isPlant(instance);
  const total = counted(plan.ids.length, nounOf(instance));
  const isLarge = view === "table";
  const chosen = panel?.kind === "Overtime" ? panel : undefined;
  return (
    <main class={`centre ${view || "plan"}-view ${inPlant ? "plant" : ""} ${panel ? "with-side" : ""}`}>
      <section class="summary" aria-label="Summary">
        <Counts instance={instance} />
        <Quality instance={instance} />
        <Running instance={instance} units={units} />
        <p class="clock">
          <b>{unitsOf(instance, true).timeToMinute(instance.clock)}</b>
          <small>{units.name}</small>
        </p>
      </section>
      <Toolbar {...panels} jobs={jobs} view={view} />
      {view === "" && !inPlant && <Chart jobs={jobs} />}
      {view === "" && inPlant && <PlantChart jobs={jobs} onPin={(draft) => open({ kind: "Pins", draft })} />}
      {view === "load" && !inPlant && (
        <Load jobs={jobs} chosen={chosen?.span} onChoose={(span) => open({ kind: "Overtime", span })} />
      )}
      {view === "load" && inPlant && (
        <PlantLoad jobs={jobs} chosen={chosen} onChoose={(centre, span) => open({ kind: "Overtime", span, centre })} />
      )}
      {view === "floor" && <Floor plan={plan} units={units} />}
      {view === "deliveries" && <Deliveries instance={instance} />}
      {(view === "" || isLarge) && (
        <section class="panel jobs" aria-label={inPlant ? "Orders" : "Jobs"}>
          <header>
            <h2>{shown.length < plan.ids.length ? `${count(shown.length)} of ${total}` : total}</h2>
            <input
              type="search"
              aria-label={`Search ${nounOf(instance)}s`}
              placeholder="Number, customer, part"
              value={search}
              onInput={(event) => setSearch(event.currentTarget.value)}
            />
            <Select
              name="Show"
              choices={Object.keys(FILTERS).map((it) => [it, it])}
              value={filter}
              onChange={setFilter}
            />
            <a class="button resize" href={address(instance.name, isLarge ? "" : "table")}>
              {isLarge ? "Shrink" : "Enlarge"}
            </a>
          </header>
          <Table jobs={jobs} />
        </section>
      )}
      {panel && <SidePanel {...panels} panel={panel} jobs={jobs} />}
      {view === "" && <Feed feed={feed} units={units} />}
    </main>
  );
}
