/** One file on its way in. Each choice has the daemon read it again as a dry run, until it can be imported. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { link } from "../daemon/link";
import { attempt, Switch } from "../forms/fields";
import { usualSite } from "../forms/site";
import type { ImportOrdersResponse, Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useIsSettled, useLatest, useWrite } from "../views/hooks";
import { Problem } from "../views/parts";
import { plain } from "../words/text";
import { submit, type Upload } from "./call";
import { Centres } from "./centres";
import { chooseFile } from "./dropped";
import { FileButton } from "./file";
import { allFlags, type Choices, type Flags, isGiven, ON, without } from "./flags";
import { keepDraft, remember } from "./memory";
import { Options } from "./options";
import { Preview } from "./preview";
import { Findings } from "./questions";
import { Result, SaveMapping } from "./result";
import { existingTarget } from "./target";

/** Each dry run sends the whole file, so it waits for a pause in the typing. */
const PAUSE_MS = 200;

interface Props {
  upload: Upload;
  remembered: Choices | undefined;
  into: string;
  instances: Instance[];
  onMade(reading: ImportOrdersResponse): void;
}

export function ImportForm({ upload, remembered, into, instances, onMade }: Props): VNode {
  const blank: Choices = { flags: {}, site: usualSite(instances), machines: [] };
  const aimed = (it: Choices): Choices => (into ? { ...it, flags: { ...it.flags, instance: [into] } } : it);
  const [choices, setChoices] = useState(aimed(remembered ?? blank));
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
  const trial = useAnswer(toTry && (() => submit(toTry, true)), question, link.value.state);
  const problem = draft.problem ?? trial.problem;
  // The last reading stays on the page, so that nothing jumps and a wrong choice can be taken back.
  const reading = useLatest(trial.value);
  const preview = useLatest(trial.value?.preview);
  const isReady = trial.value?.questions.length === 0;

  const choose = (parts: Partial<Choices>): void => {
    setChoices({ ...choices, ...parts });
    if (preview) keepDraft({ ...choices, ...parts }, preview);
  };
  const setFlags = (flags: Flags): void => {
    const kept = Object.entries({ ...choices.flags, ...flags }).filter(([, values]) => values.length > 0);
    choose({ flags: Object.fromEntries(kept) });
  };
  const isSync = isGiven(choices.flags, "sync");
  const setSync = (on: boolean): void =>
    choose({ flags: on ? { ...choices.flags, sync: ON } : without(choices.flags, ["sync", "allow-empty", "moved"]) });
  const takeLookup = (file: Upload): void => {
    setLookup(file);
    setFlags({ lookup: [file.name] });
  };
  const startAfresh = (): void => {
    choose(aimed(blank));
    setLookup(undefined);
    setRemembered(false);
  };

  const writing = useWrite("");
  const make = async (): Promise<void> => {
    if (!submission) return;
    const made = await submit(submission, false);
    // The work centres have changed since the dry run, so the next one will have these questions too.
    if (made.questions.length > 0) return setRetries(retries + 1);
    if (made.preview) remember(choices, made.preview, upload.name);
    onMade(made);
  };

  return (
    <main>
      <div class="sheet import">
        <section class="panel step" aria-label="File">
          <div class="title">
            <h2>{plain(upload.name)}</h2>
            {isRemembered && <small>Read like the last file of its kind.</small>}
            <button type="button" onClick={startAfresh}>
              Start afresh
            </button>
            <FileButton name="Choose another file" onFile={chooseFile} />
          </div>
          {preview && <Preview preview={preview} flags={choices.flags} onFlags={setFlags} />}
        </section>
        <div class="column">
          <section class="panel step" aria-label="Reading">
            <h2>How it is read</h2>
            <div class="stack" aria-live="polite" aria-busy={!trial.value && !problem}>
              <Problem of={{ problem }} />
              {trial.problem && (
                <button type="button" class="add" onClick={() => setRetries(retries + 1)}>
                  Try again
                </button>
              )}
              {reading && !problem && <Findings reading={reading} flags={choices.flags} onFlags={setFlags} />}
              {!reading && !problem && <p>Reading…</p>}
            </div>
            <Options preview={preview} flags={choices.flags} onFlags={setFlags} onLookup={takeLookup} />
          </section>
        </div>
        <div class="column">
          <Centres
            fileName={upload.name}
            exists={target !== undefined}
            choices={choices}
            reading={reading}
            onChoose={choose}
            onFlags={setFlags}
          />
          <section class="panel step" aria-label="Effect">
            <h2>What would change</h2>
            <div class="stack" aria-busy={!trial.value && !problem}>
              {reading?.questions.length === 0 && !problem ? (
                <Result reading={reading} isMade={false} />
              ) : (
                <p>This shows once the file can be read.</p>
              )}
            </div>
            {(isSync || reading?.instances.some(({ created }) => !created)) && (
              <Switch
                name="Also update jobs that differ from the file, and remove those that it lacks"
                value={isSync}
                onChange={setSync}
              />
            )}
            <Problem of={writing.outcome} />
            <div class="buttons">
              <button
                type="button"
                class="primary"
                disabled={!isReady}
                aria-busy={writing.busy}
                onClick={() => writing.run(make)}
              >
                Import
              </button>
              <SaveMapping mapping={(isReady && reading?.mapping) || ""} />
            </div>
          </section>
        </div>
      </div>
    </main>
  );
}
