/** The side panel of an instance: which one is open, and where the focus goes. */

import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { keyOf } from "../daemon/change";
import { nounOf } from "../daemon/plan";
import { Breakdown } from "../forms/breakdown";
import { CalendarForm } from "../forms/calendar";
import type { FormProps } from "../forms/confirmation";
import { NewDates } from "../forms/dates";
import { Order } from "../forms/order";
import type { PinDraft } from "../forms/pin-lists";
import { Pins } from "../forms/pins";
import { Settings } from "../forms/settings";
import { MoreCapacity } from "../load/capacity";
import { Overtime } from "../load/overtime";
import type { Span } from "../load/spans";
import type { Sentence } from "../words/effects";
import { plain, someOf } from "../words/text";
import { useWriting } from "./hooks";
import { Job } from "./job";
import { focusSide, Outcome, Side } from "./parts";
import type { Jobs } from "./rows";

export type Panel =
  | { kind: "New order" | "Breakdown" | "Calendar" | "Settings" }
  | { kind: "Pins"; draft?: PinDraft }
  /** In a plant, it is for one centre. */
  | { kind: "Overtime"; span: Span; centre?: string }
  | { kind: "Job"; id: string }
  /** Without ids, for all late jobs. */
  | { kind: "New dates"; ids?: string[] };

export interface Panels {
  panel: Panel | undefined;
  open(panel: Panel): void;
  close(): void;
}

/** Closing a panel loses nothing that was typed: its form has that again when it is next opened. */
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
      // A half-typed date is held by its input alone, and would go with it.
      const hasHalfTypedDate = [...document.querySelectorAll<HTMLInputElement>(".side input")].some(
        (it) => it.validity.badInput,
      );
      if (key === "Escape" && !hasHalfTypedDate) close();
      // Enter on the chart or the table leads on to the selected job's panel.
      if (key === "Enter" && target instanceof Element && target.matches(".scroller")) focusSide();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  return { panel, open, close };
}

type Props = Panels & { jobs: Jobs; panel: Panel };

/** The key gives each panel its own state, so that none shows the outcome of the one before. */
export function SidePanel(props: Props): VNode {
  return <Contents key={keyOf(props.panel)} {...props} />;
}

function Contents({ jobs, panel, open, close }: Props): VNode {
  const { plan, units } = jobs;
  const action = useWriting<Sentence>();
  const props: FormProps = { instance: plan.instance, units, action };
  const { kind } = panel;
  // A job is selected from a list, which keeps the focus. A new order begins in its first field.
  useEffect(() => {
    if (kind !== "Job" && kind !== "New order") focusSide();
  }, []);
  const body = (): VNode => {
    switch (panel.kind) {
      case "Job": {
        const onNewDate = (): void => open({ kind: "New dates", ids: [panel.id] });
        return (
          <Job
            {...props}
            jobs={jobs}
            id={panel.id}
            onNewDate={onNewDate}
            onPin={(draft) => open({ kind: "Pins", draft })}
          />
        );
      }
      case "New order":
        return <Order {...props} plan={plan} />;
      case "New dates":
        return <NewDates {...props} plan={plan} ids={panel.ids} />;
      case "Pins":
        return <Pins {...props} plan={plan} draft={panel.draft} />;
      case "Overtime":
        return panel.centre ? (
          <MoreCapacity {...props} span={panel.span} centre={panel.centre} />
        ) : (
          <Overtime {...props} span={panel.span} owner={{}} />
        );
      case "Breakdown":
        return <Breakdown {...props} plan={plan} />;
      case "Calendar":
        return <CalendarForm {...props} />;
      case "Settings":
        return <Settings {...props} />;
    }
  };
  return (
    <Side title={titleOf(panel)} label={kind === "Job" ? `Selected ${nounOf(plan.instance)}` : kind} onClose={close}>
      {body()}
      <Outcome of={action.outcome} />
    </Side>
  );
}

function titleOf(panel: Panel): string {
  if (panel.kind === "Overtime") return `${panel.centre ? plain(panel.centre) : "Overtime"}: ${panel.span.name}`;
  if (panel.kind === "New dates" && panel.ids) return `New date for ${someOf(panel.ids)}`;
  return panel.kind === "Job" ? plain(panel.id) : panel.kind;
}
