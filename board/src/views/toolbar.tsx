/** An instance's views, and the buttons that open its forms. */

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { find, isPlant } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { counted } from "../words/text";
import { Download } from "./download";
import type { Panel, Panels } from "./panels";
import { address } from "./route";
import type { Jobs } from "./rows";
import { type Tab, Tabs } from "./tabs";

export function viewsOf(instance: Instance): Tab[] {
  const views = [
    { view: "", title: "Plan" },
    { view: "table", title: "Table" },
  ];
  // Load is by days, and ticks have none.
  if (instance.timeZone) views.push({ view: "load", title: "Load" });
  if (isPlant(instance)) views.push({ view: "floor", title: "Floor" });
  views.push({ view: "deliveries", title: "Deliveries" });
  return views;
}

interface Props extends Panels {
  jobs: Jobs;
  view: string;
}

export function Toolbar({ jobs: { plan, mayWrite, mayReport }, view, panel, open }: Props): VNode {
  const { instance } = plan;
  const opener = (kind: Exclude<Panel["kind"], "Job" | "Overtime">, look = ""): VNode => (
    <button type="button" class={look} aria-expanded={panel?.kind === kind} onClick={() => open({ kind })}>
      {kind}
    </button>
  );
  const broken = useMemo(() => {
    if (instance.brokenPromiseCount === 0n) return [];
    return find(plan, "", ({ kind }) => kind === "broken").map((at) => plan.ids[at] ?? "");
  }, [plan]);
  return (
    <div class="toolbar">
      <Tabs name={instance.name} views={viewsOf(instance)} current={view} />
      <div class="buttons">
        {mayWrite && opener("New order", "primary")}
        {mayWrite && broken.length > 0 && (
          <button type="button" class="alarm" onClick={() => open({ kind: "New dates", ids: broken })}>
            Renew {counted(broken.length, "promise")}
          </button>
        )}
        {mayWrite && instance.rejectedCount > 0n && opener("New dates")}
        {mayWrite && isPlant(instance) && opener("Pins")}
        {mayReport && opener("Breakdown")}
        {mayWrite && (
          <>
            {instance.timeZone && opener("Calendar")}
            {opener("Settings")}
            <a class="button" href={address(instance.name, "import")}>
              Import
            </a>
          </>
        )}
        <Download
          label="Download"
          hint="The whole plan, as XLSX"
          fileName={instance.name}
          request={{ instance: instance.name }}
        />
      </div>
    </div>
  );
}
