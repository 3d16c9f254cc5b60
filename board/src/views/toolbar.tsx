/** A work centre's views, and the buttons that open its forms. */

import type { VNode } from "preact";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { DownloadPlan } from "./download";
import type { Panel, Panels } from "./panels";
import { address } from "./route";
import { Tabs } from "./tabs";

export type View = "" | "table" | "load";

const VIEWS: [view: View, name: string][] = [
  ["", "Plan"],
  ["table", "Table"],
  ["load", "Load"],
];

/** Load is by days, and ticks have none. */
export function viewsOf({ timeZone }: Instance): typeof VIEWS {
  return VIEWS.filter(([view]) => view !== "load" || timeZone !== "");
}

interface Props extends Panels {
  instance: Instance;
  view: View;
  mayWrite: boolean;
}

export function Toolbar({ instance, view, mayWrite, panel, open }: Props): VNode {
  const opener = (kind: Exclude<Panel["kind"], "Job" | "Overtime">, look = ""): VNode => (
    <button type="button" class={look} aria-expanded={panel?.kind === kind} onClick={() => open({ kind })}>
      {kind}
    </button>
  );
  return (
    <div class="toolbar">
      <Tabs name={instance.name} views={viewsOf(instance)} current={view} />
      <div class="buttons">
        {mayWrite && (
          <>
            {opener("New order", "primary")}
            {instance.rejectedCount > 0n && opener("New dates")}
            {opener("Breakdown")}
            {instance.timeZone && opener("Calendar")}
            {opener("Settings")}
            <a class="button" href={address(instance.name, "import")}>
              Import
            </a>
          </>
        )}
        <DownloadPlan name={instance.name} />
      </div>
    </div>
  );
}
