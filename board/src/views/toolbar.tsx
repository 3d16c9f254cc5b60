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
import { Tabs } from "./tabs";

export type View = "" | "table" | "load" | "floor" | "deliveries";

export function viewsOf(instance: Instance): [view: View, name: string][] {
  const views: [view: View, name: string, exists: boolean][] = [
    ["", "Plan", true],
    ["table", "Table", true],
    // Load is by days, and ticks have none.
    ["load", "Load", instance.timeZone !== ""],
    ["floor", "Floor", isPlant(instance)],
    ["deliveries", "Deliveries", true],
  ];
  return views.filter(([, , exists]) => exists).map(([view, name]) => [view, name]);
}

interface Props extends Panels {
  jobs: Jobs;
  view: View;
}

export function Toolbar({ jobs: { plan, mayWrite, mayReport }, view, panel, open }: Props): VNode {
  const { instance } = plan;
  const opener = (kind: Exclude<Panel["kind"], "Job" | "Overtime">, look = ""): VNode => (
    <button type="button" class={look} aria-expanded={panel?.kind === kind} onClick={() => open({ kind })}>
      {kind}
    </button>
  );
  const broken = useMemo(
    () =>
      instance.brokenPromiseCount > 0n
        ? find(plan, "", ({ kind }) => kind === "broken").map((at) => plan.ids[at] ?? "")
        : [],
    [plan],
  );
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
