/** The stretch of time in sight: it follows the plan until someone pans or zooms. */

import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { rowOf } from "../daemon/plan";
import { openSteps } from "../daemon/steps";
import type { Jobs } from "../views/rows";
import { confine, reveal, type View, zoom } from "./axis";
import { type Steering, ZOOM_FACTOR } from "./gestures";
import { EVEN, type Squeeze, toPlaces, toTimes } from "./squeeze";

interface Steered {
  view: View;
  isFitted: boolean;
  steering: Steering;
}

/** `currentAxis` is a function, because the caller can only work out the axis from the view that this returns. */
export function useSteering(fitted: View, { plan, units, selected }: Jobs, squeezeNow = (): Squeeze => EVEN): Steered {
  const [chosen, setChosen] = useState<View>();
  const view = chosen ?? fitted;
  const latest = useRef({ view, units, squeezeNow });
  latest.current = { view, units, squeezeNow };
  const steering = useMemo((): Steering => {
    const steer = (change: (view: View) => View): void =>
      setChosen((before) => {
        const squeeze = latest.current.squeezeNow();
        const changed = change(toPlaces(before ?? latest.current.view, squeeze));
        return confine(toTimes(changed, squeeze), latest.current.units);
      });
    return {
      pan: (by) => steer(({ from, span }) => ({ from: from + span * by, span })),
      zoom: (factor, pivot) => steer((it) => zoom(it, factor, pivot, latest.current.units)),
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
  return { view, isFitted: !chosen, steering };
}

export function ZoomButtons({ steering, isFitted }: Steered): VNode {
  return (
    <>
      <button type="button" aria-label="Zoom out" onClick={() => steering.zoom(ZOOM_FACTOR, 0.5)}>
        −
      </button>
      <button type="button" aria-label="Zoom in" onClick={() => steering.zoom(1 / ZOOM_FACTOR, 0.5)}>
        +
      </button>
      <button type="button" aria-pressed={isFitted} title="Follow the work in sight" onClick={steering.fit}>
        Fit
      </button>
    </>
  );
}
