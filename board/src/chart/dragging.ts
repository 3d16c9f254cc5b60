/** Dragging a step with the mouse, to another place or machine of its centre. The drop only proposes pins. */

import type { RefObject } from "preact";
import { useCallback, useRef, useState } from "preact/hooks";
import type { Placed } from "../daemon/steps";
import { type PinDraft, pinnedAt } from "../forms/pin-lists";
import { SLOP } from "./gestures";
import type { Layout } from "./layout";
import type { PlantLane } from "./plant-lanes";
import { toPositions } from "./time-axis";

interface Drop {
  placed: Placed;
  lane: PlantLane;
  time: number;
}

export interface Dragging {
  /** Where the step would land if it were let go now. */
  drop: Drop | undefined;
  grab(event: PointerEvent, placed: Placed): void;
}

interface Scene {
  frame: RefObject<HTMLElement | null>;
  layout: Layout;
  /** Only the lanes in sight, from the top down. */
  lanes: PlantLane[];
  steps: Placed[];
  onPin(draft: PinDraft): void;
}

function dropAt({ clientX, clientY }: PointerEvent, placed: Placed, { frame, layout, lanes }: Scene): Drop | undefined {
  const { left = 0, top = 0 } = frame.current?.getBoundingClientRect() ?? {};
  const { head, gutter, width, rowHeight, view, axis } = layout;
  const lane = lanes[Math.floor((clientY - top - head) / rowHeight)];
  if (lane?.centre !== placed.step.centre) return undefined;
  const share = Math.max(0, (clientX - left - gutter) / (width - gutter));
  const { from, span } = toPositions(view, axis);
  return { placed, lane, time: axis.time(from + share * span) };
}

export function useDragging(scene: Scene): Dragging {
  const [drop, setDrop] = useState<Drop>();
  const latest = useRef(scene);
  latest.current = scene;
  const grab = useCallback((press: PointerEvent, placed: Placed): void => {
    // A finger pans the chart, also on a step.
    if (press.pointerType === "touch" || press.button !== 0) return;
    press.stopPropagation();
    const stop = new AbortController();
    let isDrag = false;
    const end = (): void => {
      stop.abort();
      setDrop(undefined);
    };
    const move = (event: PointerEvent): void => {
      isDrag ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= SLOP;
      if (!isDrag) return;
      // Capturing the pointer keeps the end of the drag from counting as a click on the step.
      latest.current.frame.current?.setPointerCapture(event.pointerId);
      setDrop(dropAt(event, placed, latest.current));
    };
    const release = (event: PointerEvent): void => {
      end();
      const { steps, onPin } = latest.current;
      if (!isDrag) return;
      const target = dropAt(event, placed, latest.current);
      if (target?.lane.machine) onPin(pinnedAt(steps, placed, target.lane.machine.name, target.time));
    };
    const endOnEscape = ({ key }: KeyboardEvent): void => {
      if (key === "Escape") end();
    };
    addEventListener("pointermove", move, { signal: stop.signal });
    addEventListener("pointerup", release, { signal: stop.signal });
    addEventListener("pointercancel", end, { signal: stop.signal });
    addEventListener("keydown", endOnEscape, { signal: stop.signal });
  }, []);
  return { drop, grab };
}
