/** One file on its way in. Each choice has the daemon read it again as a dry run, until it can be imported. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { isPlant } from "../daemon/plan";
import { Changed, Loss } from "../forms/confirm";
import { useAcknowledgement } from "../forms/confirmation";
import { attempt, Switch } from "../forms/fields";
import { usualSite } from "../forms/site";
import type { ImportOrdersResponse, Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useIsSettled, useLatest, useWriting } from "../views/hooks";
import { Problem } from "../views/parts";
import { plain } from "../words/text";
import { submit, type Upload } from "./call";
import { Centres } from "./centres";
import { chooseFile } from "./dropped";
import { FileButton } from "./file";
import { allFlags, type Choices, type Flags, isGiven, NOT_GIVEN, ON } from "./flags";
import { fingerprintOfImport, hasEdits, importAsShown } from "./making";
import { keepDraft, remember } from "./memory";
import { withControlNames } from "./names";
import { Options } from "./options";
import { Preview } from "./preview";
import { Findings, Questions } from "./questions";
import { lossOfImport, Result, SaveMapping } from "./result";
import { SyncChoices } from "./sync";
import { existingTarget } from "./target";

/** Each dry run sends the whole file, so it waits for a pause in the typing. */
const PAUSE_MS = 200;

interface Props {
  upload: Upload;
  remembered: Choices | undefined;
  into: string;
  instances: Instance[];
  onMade(response: ImportOrdersResponse): void;
}

export function ImportForm({ upload, remembered, into, instances, onMade }: Props): VNode {
  const blank: Choices = { flags: {}, site: usualSite(instances), machines: [] };
  const isIntoPlant = instances.some((instance) => instance.name === into && isPlant(instance));
  // An import that was begun on an instance's page goes into that instance, whatever was remembered.
  const intoFlags: Flags = into ? { instance: [into], plant: isIntoPlant ? ON : NOT_GIVEN } : {};
  const withIntoFlags = (it: Choices): Choices => ({ ...it, flags: { ...it.flags, ...intoFlags } });
  const [choices, setChoices] = useState(withIntoFlags(remembered ?? blank));
  const [isRemembered, setRemembered] = useState(remembered !== undefined);
  const [lookup, setLookup] = useState<Upload>();
  const [retries, setRetries] = useState(0);

  // The daemon refuses another zone than a work centre's own.
  const target = existingTarget(upload.name, choices.flags, instances);
  const site = target ? usualSite([target]) : choices.site;
  const draft = attempt(() => ({ file: upload, lookup, flags: allFlags({ ...choices, site }) }));
  const submission = draft.value;
  const question = JSON.stringify([submission?.flags, lookup?.serial, retries]);
  const toTry = useIsSettled(question, PAUSE_MS) ? submission : undefined;
  const answer = useAnswer(toTry && (() => submit(toTry, true)), question, undefined);
  // Pressing Import may find that the plans have changed since the dry run.
  const [found, setFound] = useState<{ replaces: unknown; response: ImportOrdersResponse }>();
  const trial = found && found.replaces === answer.value ? found.response : answer.value;
  const problem = draft.problem ?? (answer.problem && withControlNames(answer.problem, choices.flags));
  const acknowledgement = useAcknowledgement(question, trial && fingerprintOfImport(trial));
  // The last response stays on the page, so that nothing jumps and a wrong choice can be taken back.
  const response = useLatest(trial);
  const preview = useLatest(trial?.preview);
  const isRead = trial?.questions.length === 0;
  const hasNoOrders = isRead && !trial.instances.some(hasEdits) && trial.preview?.rows.length === 0;
  const createsNothing = isRead && trial.instances.every((it) => it.created && !hasEdits(it));
  const isEmpty = hasNoOrders || createsNothing;
  const touchesExisting = target !== undefined || response?.instances.some(({ created }) => !created);
  const loss = isRead ? lossOfImport(trial) : "";

  const choose = (parts: Partial<Choices>): void => {
    setChoices({ ...choices, ...parts });
    if (preview) keepDraft({ ...choices, ...parts }, preview, upload.name);
  };
  const setFlags = (flags: Flags): void => {
    const kept = Object.entries({ ...choices.flags, ...flags }).filter(([, values]) => values.length > 0);
    choose({ flags: Object.fromEntries(kept) });
  };
  const takeLookup = (file: Upload): void => {
    setLookup(file);
    setFlags({ lookup: [file.name] });
  };
  const startAfresh = (): void => {
    choose(withIntoFlags(blank));
    setLookup(undefined);
    setRemembered(false);
  };

  const writing = useWriting<void>();
  const make = async (): Promise<void> => {
    if (!submission || !trial) return;
    const result = await importAsShown(submission, trial);
    if (!result.isMade) return setFound({ replaces: answer.value, response: result.response });
    if (preview) remember(choices, preview, upload.name);
    onMade(result.response);
  };

  return (
    <main>
      <div class="sheet import">
        <section class="panel form-part" aria-label="File">
          <div class="title">
            <h2>{plain(upload.name)}</h2>
            {isRemembered && <small>Read like the last file of its kind.</small>}
            <button type="button" onClick={startAfresh}>
              Start afresh
            </button>
            <FileButton name="Choose another file" onFile={chooseFile} />
          </div>
          <Switch
            name="One plant: plan each order as a whole, step by step through its work centres"
            value={isGiven(choices.flags, "plant")}
            onChange={(on) => setFlags({ plant: on ? ON : NOT_GIVEN })}
          />
          {preview && <Preview preview={preview} flags={choices.flags} onFlags={setFlags} />}
        </section>
        <div class="column">
          <section class="panel form-part" aria-label="Reading">
            <h2>How it is read</h2>
            <div class="stack" aria-live="polite" aria-busy={!trial && !problem}>
              <Problem of={{ problem }} />
              {answer.problem && (
                <button type="button" class="add" onClick={() => setRetries(retries + 1)}>
                  Try again
                </button>
              )}
              {response && !problem && <Findings response={response} flags={choices.flags} onFlags={setFlags} />}
              {!response && !problem && <p>Reading…</p>}
            </div>
            <Options preview={preview} flags={choices.flags} onFlags={setFlags} onLookup={takeLookup} />
          </section>
        </div>
        <div class="column">
          <Centres
            fileName={upload.name}
            exists={target !== undefined}
            choices={choices}
            response={response}
            onChoose={choose}
            onFlags={setFlags}
          />
          <section class="panel form-part" aria-label="Effect">
            <h2>What would change</h2>
            <Changed acknowledgement={acknowledgement} />
            <div class="stack" aria-busy={!trial && !problem}>
              {isEmpty && <p class="problem">This file has no orders.</p>}
              {response?.questions.length === 0 && !problem ? (
                <>
                  {!isEmpty && <Result response={response} isMade={false} />}
                  <Questions
                    name="Notes"
                    look=""
                    questions={response.remarks}
                    flags={choices.flags}
                    onFlags={setFlags}
                  />
                </>
              ) : (
                <p>This shows once the file can be read.</p>
              )}
            </div>
            {(touchesExisting || isGiven(choices.flags, "sync")) && (
              <SyncChoices preview={preview} flags={choices.flags} onFlags={setFlags} />
            )}
            <Loss text={loss} />
            <Problem of={writing.outcome} />
            <div class="buttons">
              <button
                type="button"
                class={loss ? "danger" : "primary"}
                disabled={!isRead || isEmpty || acknowledgement.isUnread}
                aria-busy={writing.busy}
                onClick={() => writing.run(make)}
              >
                Import
              </button>
              <SaveMapping mapping={isRead ? trial.mapping : ""} />
            </div>
          </section>
        </div>
      </div>
    </main>
  );
}
