/** The side panel of a work centre: which one is open, and where the focus goes. */

import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Breakdown } from "../forms/breakdown";
import { CalendarForm } from "../forms/calendar";
import type { FormProps } from "../forms/confirm";
import { NewDates } from "../forms/dates";
import { Order } from "../forms/order";
import { Settings } from "../forms/settings";
import { Overtime } from "../load/overtime";
import type { Span } from "../load/spans";
import { plain } from "../words/text";
import { useAction } from "./hooks";
import { Job } from "./job";
import { focusSide, Outcome, Side } from "./parts";
import type { Jobs } from "./rows";

const FORMS = { "New order": Order, Breakdown, Calendar: CalendarForm, Settings };

/** New dates without an id are for all late jobs. */
export type Panel =
  | { kind: keyof typeof FORMS; id?: undefined }
  | { kind: "Overtime"; id?: undefined; span: Span }
  | { kind: "Job"; id: string }
  | { kind: "New dates"; id?: string };

export interface Panels {
  panel: Panel | undefined;
  open(panel: Panel): void;
  close(): void;
}

export function usePanels(): Panels {
  const [panel, setPanel] = useState<Panel>();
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
  return { panel, open, close };
}

export function SidePanel({ jobs, panel, open, close }: Panels & { jobs: Jobs; panel: Panel }): VNode {
  const { plan, units } = jobs;
  const action = useAction(plan.instance, units);
  const props: FormProps = { instance: plan.instance, units, action };
  const { kind, id } = panel;
  // A job is selected from a list, which keeps the focus. A new order begins in its first field.
  useEffect(() => {
    if (kind !== "Job" && kind !== "New order") focusSide();
  }, []);
  const body = (): VNode => {
    switch (panel.kind) {
      case "Job":
        return <Job jobs={jobs} id={panel.id} action={action} onNewDate={() => open({ kind: "New dates", id })} />;
      case "New dates":
        return <NewDates jobs={jobs} id={id} action={action} />;
      case "Overtime":
        return <Overtime {...props} span={panel.span} />;
      default: {
        const Form = FORMS[panel.kind];
        return <Form {...props} />;
      }
    }
  };
  return (
    <Side title={titleOf(panel)} label={kind === "Job" ? "Selected job" : kind} onClose={close}>
      {body()}
      <Outcome of={action.outcome} />
    </Side>
  );
}

/** Each panel has a title of its own. */
export function titleOf(panel: Panel): string {
  if (panel.kind === "Overtime") return `Overtime: ${panel.span.name}`;
  if (panel.id === undefined) return panel.kind;
  return panel.kind === "Job" ? plain(panel.id) : `New date for ${plain(panel.id)}`;
}
