/** One work centre, which the API calls an instance: its counts, its views, and a panel for acting on it. */

import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Chart } from "../chart/chart";
import { link } from "../daemon/link";
import { type Followed, useFollowed } from "../daemon/live";
import { find, isBrokenPromise, isLate, type Row, unitsOfPlan } from "../daemon/plan";
import { Select } from "../forms/fields";
import { useFileDrop } from "../import/dropped";
import { Load } from "../load/load";
import { count, counted } from "../words/text";
import { unitsOf } from "../words/units";
import { Feed } from "./feed";
import { useMayWrite } from "./hooks";
import { SidePanel, titleOf, usePanels } from "./panels";
import { address, route } from "./route";
import type { Jobs } from "./rows";
import { Counts, Quality, Running } from "./status";
import { Table } from "./table";
import { Toolbar, viewsOf } from "./toolbar";

const everything = (): boolean => true;

const FILTERS: Record<string, (row: Row) => boolean> = {
  "All jobs": everything,
  Late: isLate,
  Promises: (row) => row.mandatory,
  "Broken promises": isBrokenPromise,
  "With a new date": (row) => row.firstDue !== undefined,
};

export function WorkCentre({ name }: { name: string }): VNode {
  const followed = useFollowed(name);
  if (followed) return <Loaded key={followed.plan.instance.uid} {...followed} />;
  return (
    <main class="notice">
      {link.value.state === "connecting" ? <p>Reading the plan…</p> : <a href="#/">See all work centres</a>}
    </main>
  );
}

function Loaded({ plan, feed }: Followed): VNode {
  const { instance } = plan;
  const [search, setSearch] = useState("");
  const [filter, setFilter] = useState("All jobs");
  const panels = usePanels();
  const { panel, open } = panels;
  const units = useMemo(() => unitsOfPlan(plan), [plan]);
  const shown = useMemo(() => find(plan, search, FILTERS[filter] ?? everything), [plan, search, filter]);
  const mayWrite = useMayWrite(instance.name);
  useFileDrop(mayWrite);
  const [view = ""] = viewsOf(instance).find(([it]) => it === route.value.view) ?? [];

  const select = (id: string): void => open({ kind: "Job", id });
  const jobs: Jobs = { plan, units, shown, search: filter + search, selected: panel?.id, select, mayWrite };
  const total = counted(plan.ids.length, "job");
  const isLarge = view === "table";
  return (
    <main class={`centre ${view || "plan"}-view ${panel ? "with-side" : ""}`}>
      <section class="summary" aria-label="Summary">
        <Counts instance={instance} />
        <Quality instance={instance} />
        <Running instance={instance} units={units} />
        <p class="clock">
          <b>{unitsOf(instance, true).time(units.round(Number(instance.clock), "floor"))}</b>
          <small>{units.name}</small>
        </p>
      </section>
      <Toolbar {...panels} instance={instance} view={view} mayWrite={mayWrite} />
      {view === "" && <Chart jobs={jobs} />}
      {view === "load" ? (
        <Load
          jobs={jobs}
          chosen={panel?.kind === "Overtime" ? panel.span : undefined}
          onChoose={(span) => open({ kind: "Overtime", span })}
        />
      ) : (
        <section class="panel jobs" aria-label="Jobs">
          <header>
            <h2>{shown.length < plan.ids.length ? `${count(shown.length)} of ${total}` : total}</h2>
            <input
              type="search"
              aria-label="Search jobs"
              placeholder="Search ids and labels"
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
      {panel && <SidePanel key={panel.kind + titleOf(panel)} {...panels} panel={panel} jobs={jobs} />}
      {view === "" && <Feed feed={feed} units={units} />}
    </main>
  );
}
