/** One work centre, which the API calls an instance: its counts, chart, table and decisions, and a panel for acting on it. */

import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Chart } from "../chart/chart";
import { link } from "../daemon/link";
import { type Followed, useFollowed } from "../daemon/live";
import { find, isLate, type Row } from "../daemon/plan";
import { count, counted } from "../words/text";
import { unitsOf } from "../words/units";
import { NewDates } from "./dates";
import { Feed } from "./feed";
import { useMayWrite } from "./hooks";
import { Job } from "./job";
import { Order } from "./order";
import { focusSide } from "./parts";
import type { Jobs } from "./rows";
import { Counts, Running, Weight } from "./status";
import { Table } from "./table";

const everything = (): boolean => true;

const FILTERS: Record<string, (row: Row) => boolean> = {
  "All jobs": everything,
  Late: isLate,
  Promises: (row) => row.mandatory,
  // The daemon counts the running promises that are broken, but does not mark them in the plan.
  "Broken promises": (row) => row.mandatory && (isLate(row) || row.finish > row.due),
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

/** New dates without an id are for all late jobs. */
type Panel = { kind: "order"; id?: undefined } | { kind: "job"; id: string } | { kind: "dates"; id?: string };

function Loaded({ plan, feed }: Followed): VNode {
  const { instance } = plan;
  const [search, setSearch] = useState("");
  const [filter, setFilter] = useState("All jobs");
  const [panel, setPanel] = useState<Panel>();
  const units = useMemo(() => unitsOf(instance), [instance]);
  const shown = useMemo(() => find(plan, search, FILTERS[filter] ?? everything), [plan, search, filter]);
  const mayWrite = useMayWrite(instance);

  // Closing the panel hands the focus back to whatever opened it.
  const opener = useRef<Element | null>(null);
  const open = (next: Panel): void => {
    if (!document.activeElement?.closest(".side")) opener.current = document.activeElement;
    setPanel(next);
  };
  const close = (): void => {
    setPanel(undefined);
    if (opener.current instanceof HTMLElement) opener.current.focus();
    opener.current = null;
  };
  useEffect(() => {
    const onKey = ({ key, target }: KeyboardEvent): void => {
      if (key === "Escape") close();
      // Enter on the chart or the table leads on to the selected job's panel.
      if (key === "Enter" && target instanceof Element && target.matches(".scroller")) focusSide();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  const select = (id: string): void => open({ kind: "job", id });
  const jobs: Jobs = { plan, units, shown, search: filter + search, selected: panel?.id, select, mayWrite };
  const total = counted(plan.ids.length, "job");
  return (
    <main class={panel ? "centre with-side" : "centre"}>
      <section class="summary" aria-label="Summary">
        <Counts instance={instance} />
        <Weight instance={instance} />
        <Running instance={instance} units={units} />
        <p class="clock">
          <b>{units.time(units.round(Number(instance.clock), "floor"))}</b>
          <small>{units.name}</small>
        </p>
        {mayWrite && (
          <div class="buttons">
            {instance.rejectedCount > 0n && (
              <button type="button" onClick={() => open({ kind: "dates" })}>
                New dates
              </button>
            )}
            <button type="button" class="primary" onClick={() => open({ kind: "order" })}>
              New order
            </button>
          </div>
        )}
      </section>
      <Chart jobs={jobs} />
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
          <select aria-label="Show" value={filter} onChange={(event) => setFilter(event.currentTarget.value)}>
            {Object.keys(FILTERS).map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </header>
        <Table jobs={jobs} />
      </section>
      {panel?.kind === "order" && <Order instance={instance} units={units} onClose={close} />}
      {panel?.kind === "job" && (
        <Job
          key={panel.id}
          jobs={jobs}
          id={panel.id}
          onNewDate={() => open({ ...panel, kind: "dates" })}
          onClose={close}
        />
      )}
      {panel?.kind === "dates" && <NewDates key={panel.id} jobs={jobs} id={panel.id} onClose={close} />}
      <Feed feed={feed} units={units} />
    </main>
  );
}
