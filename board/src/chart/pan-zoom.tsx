/** The stretch of time in sight: it follows the plan until someone pans or zooms. */

import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { rowOf } from "../daemon/plan";
import { openSteps } from "../daemon/steps";
import type { Jobs } from "../views/rows";
import { confine, reveal, type Viewport, zoom } from "./axis";
import { type PanZoom, ZOOM_FACTOR } from "./gestures";
import { LINEAR, type TimeAxis, toPositions, toTimes } from "./time-axis";

interface ViewState {
  view: Viewport;
  isFitted: boolean;
  panZoom: PanZoom;
}

/** `currentAxis` is a function, because the caller can only work out the axis from the view that this returns. */
export function usePanZoom(
  fitted: Viewport,
  { plan, units, selected }: Jobs,
  currentAxis = (): TimeAxis => LINEAR,
): ViewState {
  const [chosen, setChosen] = useState<Viewport>();
  const view = chosen ?? fitted;
  const latest = useRef({ view, units, currentAxis });
  latest.current = { view, units, currentAxis };
  const panZoom = useMemo((): PanZoom => {
    const changeView = (change: (view: Viewport) => Viewport): void =>
      setChosen((before) => {
        const axis = latest.current.currentAxis();
        const changed = change(toPositions(before ?? latest.current.view, axis));
        return confine(toTimes(changed, axis), latest.current.units);
      });
    return {
      pan: (by) => changeView(({ from, span }) => ({ from: from + span * by, span })),
      zoom: (factor, pivot) => changeView((it) => zoom(it, factor, pivot, latest.current.units)),
      fit: () => setChosen(undefined),
    };
  }, []);
  // A new selection is brought into sight, at the zoom that was chosen.
  useLayoutEffect(() => {
    if (!chosen || selected === undefined) return;
    const row = rowOf(plan, selected);
    if (!row) return;
    const open = openSteps(row);
    setChosen(reveal(chosen, open.length > 0 ? open : [row], units));
  }, [selected]);
  return { view, isFitted: !chosen, panZoom };
}

export function ZoomButtons({ panZoom, isFitted }: ViewState): VNode {
  return (
    <>
      <button type="button" aria-label="Zoom out" onClick={() => panZoom.zoom(ZOOM_FACTOR, 0.5)}>
        −
      </button>
      <button type="button" aria-label="Zoom in" onClick={() => panZoom.zoom(1 / ZOOM_FACTOR, 0.5)}>
        +
      </button>
      <button type="button" aria-pressed={isFitted} title="Follow the work in sight" onClick={panZoom.fit}>
        Fit
      </button>
    </>
  );
}
