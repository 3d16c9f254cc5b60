/** One instance: its counts, chart, table and decisions, and a panel for acting on it. */

import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Chart } from "../chart/chart";
import { link } from "../daemon/link";
import { type Followed, useFollowed } from "../daemon/live";
import { find, KINDS, type Kind } from "../daemon/plan";
import { count } from "../words/text";
import { unitsOf } from "../words/units";
import { Feed } from "./feed";
import { Job } from "./job";
import { Order } from "./order";
import { Counts, Running } from "./parts";
import type { Jobs } from "./rows";
import { Table } from "./table";

const FILTERS: Record<string, readonly Kind[]> = {
  "All jobs": KINDS,
  Late: ["late", "broken"],
  Promises: ["promised", "broken"],
  "Broken promises": ["broken"],
};

export function Machine({ name }: { name: string }): VNode {
  const followed = useFollowed(name);
  if (followed) return <Loaded key={followed.plan.instance.uid} {...followed} />;
  return (
    <main class="notice">
      {link.value.state === "connecting" ? <p>Reading the plan…</p> : <a href="#/">See all machines</a>}
    </main>
  );
}

type Panel = { job: string } | "order" | undefined;

function Loaded({ plan, feed }: Followed): VNode {
  const { instance } = plan;
  const [search, setSearch] = useState("");
  const [filter, setFilter] = useState("All jobs");
  const [panel, setPanel] = useState<Panel>();
  const units = useMemo(() => unitsOf(instance), [instance]);
  const shown = useMemo(() => find(plan, search, FILTERS[filter] ?? KINDS), [plan, search, filter]);
  const selected = typeof panel === "object" ? panel.job : undefined;

  // Closing the panel hands the focus back to whatever opened it.
  const opener = useRef<Element | null>(null);
  const open = (next: Panel): void => {
    opener.current = document.activeElement;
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
      if (key === "Enter" && target instanceof Element && target.matches(".scroller")) {
        document.querySelector<HTMLElement>(".side")?.focus();
      }
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  const jobs: Jobs = { plan, units, shown, search: filter + search, selected, select: (job) => open({ job }) };
  const total = `${count(plan.ids.length)} ${plan.ids.length === 1 ? "job" : "jobs"}`;
  return (
    <main class={panel ? "machine with-side" : "machine"}>
      <section class="summary" aria-label="Summary">
        <Counts instance={instance} />
        <Running instance={instance} units={units} />
        <p class="clock">
          <b>{units.time(units.round(Number(instance.clock), "floor"))}</b>
          <small>{units.name}</small>
        </p>
        <button type="button" class="primary" onClick={() => open("order")}>
          New order
        </button>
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
      {panel === "order" && <Order instance={instance} units={units} onClose={close} />}
      {selected !== undefined && <Job key={selected} jobs={jobs} id={selected} onClose={close} />}
      <Feed feed={feed} units={units} />
    </main>
  );
}
