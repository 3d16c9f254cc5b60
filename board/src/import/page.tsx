/** The import page: it takes a file, finds what was chosen for the last of its kind, and says what was done. */

import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ImportOrdersResponse, Instance } from "../generated/dueline/v1/scheduler_pb";
import type { Answer } from "../views/hooks";
import { Problem } from "../views/parts";
import { address } from "../views/route";
import { plain } from "../words/text";
import { toUpload, type Upload } from "./call";
import { chosenFile } from "./dropped";
import { FileChooser, unreadable } from "./file";
import type { Choices } from "./flags";
import { ImportForm } from "./form";
import { recall } from "./memory";
import { Result, SaveMapping } from "./result";

interface Props {
  /** The work centre for rows that name none. Without one, the file's name is used. */
  into: string;
  /** The instances that exist already. */
  instances: Instance[];
}

interface Opened {
  upload: Upload;
  remembered: Choices | undefined;
}

async function open(file: File): Promise<Answer<Opened>> {
  const upload = await toUpload(file).catch(() => undefined);
  return upload ? { value: { upload, remembered: await recall(upload) } } : { problem: unreadable(file) };
}

export function ImportPage({ into, instances }: Props): VNode {
  const file = chosenFile.value;
  const [opened, setOpened] = useState<Answer<Opened>>({});
  const [made, setMade] = useState<ImportOrdersResponse>();
  useEffect(() => {
    let isCurrent = true;
    setOpened({});
    setMade(undefined);
    const show = (answer: Answer<Opened>): void => {
      if (isCurrent) setOpened(answer);
    };
    if (file) void open(file).then(show);
    return () => {
      isCurrent = false;
    };
  }, [file]);

  if (made) return <Imported response={made} />;
  if (opened.value) {
    return (
      <ImportForm
        key={opened.value.upload.serial}
        {...opened.value}
        into={into}
        instances={instances}
        onMade={setMade}
      />
    );
  }
  return (
    <main class="notice">
      <Problem of={opened} />
      {file && !opened.problem ? <p role="status">Reading {plain(file.name)}…</p> : <FileChooser />}
    </main>
  );
}

function focus(link: HTMLElement | null): void {
  link?.focus();
}

function Imported({ response }: { response: ImportOrdersResponse }): VNode {
  const [first, ...others] = response.instances;
  const only = others.length === 0 ? first?.name : undefined;
  return (
    <main>
      <div class="sheet narrow">
        <section class="panel form-part" aria-label="Imported">
          <h2>Imported</h2>
          <Result response={response} isMade />
          <p>This browser will read the next file of this kind in the same way.</p>
          <div class="buttons">
            <a class="button primary" href={address(only ?? "")} ref={focus}>
              {only ? "See the plan" : "See the plans"}
            </a>
            <SaveMapping mapping={response.mapping} />
          </div>
        </section>
      </div>
    </main>
  );
}
