/** What the reader asks or doubts, with a button for each answer. */

import type { VNode } from "preact";
import type { Question } from "../generated/dueline/v1/scheduler_pb";
import { asSentence, plain } from "../words/text";
import { type Flags, fromList } from "./flags";

interface Props {
  name: string;
  look: "problem" | "doubt";
  questions: Question[];
  onFlags(flags: Flags): void;
}

export function Questions({ name, look, questions, onFlags }: Props): VNode | null {
  if (questions.length === 0) return null;
  return (
    <ul class="questions" aria-label={name}>
      {questions.map(({ text, answers }) => (
        <li key={text} class={`note ${look}`}>
          <p>{asSentence(text)}</p>
          {answers.length > 0 && (
            <div class="buttons">
              {answers.map(({ label, flags }) => (
                <button key={label} type="button" onClick={() => onFlags(fromList(flags))}>
                  {plain(label)}
                </button>
              ))}
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}
