/** The earliest dates for a new order, each a button that makes it the order's due date. */

import type { VNode } from "preact";
import { PATIENTLY } from "../daemon/api";
import { keyOf } from "../daemon/change";
import { api } from "../daemon/link";
import { isPlant, nounOf } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer } from "../views/hooks";
import { useKept } from "../views/kept";
import { Problem } from "../views/parts";
import type { Entered, Units } from "../words/units";
import { attempt, DurationField } from "./fields";
import type { NewStep } from "./routing-draft";

/** What a quote needs to know of an order. */
export interface Work {
  processingTime: bigint | undefined;
  steps: NewStep[];
  release: bigint | undefined;
}

/**
 * The time to spare that the board adds to a due date that it offers. Where the clock runs by itself, the
 * earliest possible date would be too early a second later, before the user could take it.
 */
export function secondsAddedToOffer(instance: Instance): number {
  return instance.followClock ? 15 * 60 : 0;
}

interface Props {
  instance: Instance;
  units: Units;
  work: Work | undefined;
  onPick(due: Entered): void;
}

export function Quote({ instance, units, work, onPick }: Props): VNode {
  const inPlant = isPlant(instance);
  const [spare, setSpare] = useKept("time to spare in a quote", units.zone ? "4h" : "0");
  const margin = inPlant ? attempt(() => units.readDuration(spare.trim() || "0")).value : secondsAddedToOffer(instance);
  const request =
    work && margin !== undefined ? { instance: instance.name, ...work, margin: BigInt(margin) } : undefined;
  const oneOther = inPlant ? "an order" : "a job";
  const quote = useAnswer(request && (() => api.value.quote(request, PATIENTLY)), keyOf([request]), instance);
  const offer = (name: string, date: bigint | undefined): VNode => {
    const due = date === undefined ? undefined : units.round(Number(date), "ceil");
    return (
      <button
        type="button"
        class="offer"
        disabled={due === undefined}
        onClick={() => due !== undefined && onPick(units.enter(due))}
      >
        <small>{name}</small> <b>{due === undefined ? "–" : units.deadline(due)}</b>
      </button>
    );
  };
  return (
    <div class="field">
      {inPlant && <DurationField name="Working time to spare" units={units} value={spare} onChange={setSpare} />}
      {offer(`Earliest without displacing ${oneOther}`, quote.value?.earliestDueDisplacingNone)}
      {offer("Earliest that can be promised", quote.value?.earliestDueAsMandatory)}
      <small>The second date breaks no promise, but may make other {nounOf(instance)}s late.</small>
      {!inPlant && !!margin && <small>Both with {units.duration(margin)} to spare.</small>}
      {(instance.general || work?.release !== undefined) && (
        <small>Press a date to take it. An earlier one may work too, by moving other {nounOf(instance)}s.</small>
      )}
      <Problem of={quote} />
    </div>
  );
}
