/** The importer's questions, warnings and account of a file, with a button for each answer. */

import type { VNode } from "preact";
import type { Answer, ImportOrdersResponse, Question } from "../generated/dueline/v1/scheduler_pb";
import { plain } from "../words/text";
import type { FlagProps } from "./controls";
import { type Flags, fromList } from "./flags";
import { settingInWords, withControlNames } from "./names";
import { missingColumns } from "./roles";

const ALL_OF = new Intl.ListFormat("en-GB");

interface FindingsProps extends Omit<FlagProps, "preview"> {
  response: ImportOrdersResponse;
}

export function Findings({ response, flags, onFlags }: FindingsProps): VNode {
  const { preview, questions, warnings, account } = response;
  const missing = preview && questions.length > 0 ? missingColumns(preview.columns, flags) : [];
  // Missing columns are chosen in the lists. Questions without buttons are then only notes.
  const background = missing.length > 0 ? questions.filter(({ answers }) => answers.length === 0) : [];
  const asked = questions.filter((question) => !background.includes(question));
  return (
    <>
      {missing.length > 0 && <p class="problem">Choose {ALL_OF.format(missing)} from the lists above the columns.</p>}
      <Questions name="Questions" look="problem" questions={asked} flags={flags} onFlags={onFlags} />
      <Questions name="Warnings" look="caution" questions={warnings} flags={flags} onFlags={onFlags} />
      <Sentences name="Account" texts={[...background.map(({ text }) => text), ...account]} flags={flags} />
    </>
  );
}

interface Props extends Omit<FlagProps, "preview"> {
  name: string;
  look: "problem" | "caution" | "";
  questions: Question[];
}

export function Questions({ name, look, questions, flags, onFlags }: Props): VNode | null {
  if (questions.length === 0) return null;
  const button = ({ label, flags: settings }: Answer): VNode => {
    // A label cannot say all that several flags do, so then they are listed under it.
    const setsSeveral = new Set(settings.map((setting) => setting.name)).size > 1;
    return (
      <button key={label} type="button" class="answer" onClick={() => onFlags(fromList(settings))}>
        {plain(label)}
        {setsSeveral && <small>{settings.map((setting) => settingInWords(setting, flags)).join("; ")}</small>}
      </button>
    );
  };
  return (
    <ul class="questions" aria-label={name}>
      {questions.map(({ text, answers }) => (
        <li key={text} class={`note ${look}`}>
          <p>{withControlNames(text, flags)}</p>
          {answers.length > 0 && <div class="buttons">{answers.map(button)}</div>}
        </li>
      ))}
    </ul>
  );
}

export function Sentences({ name, texts, flags }: { name: string; texts: string[]; flags: Flags }): VNode | null {
  if (texts.length === 0) return null;
  return (
    <ul class="sentences" aria-label={name}>
      {texts.map((text) => (
        <li key={text}>{withControlNames(text, flags)}</li>
      ))}
    </ul>
  );
}
