/** The frame around every view: where we are, whether the daemon is there, and asking for a token. */

import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type Link, link, signIn, token } from "../daemon/link";
import { counted, plain } from "../words/text";
import { WorkCentre } from "./centre";
import { Home } from "./home";
import { Problem } from "./parts";
import { route } from "./route";

const STATES: Record<Link["state"], string> = {
  connecting: "Connecting",
  live: "Live",
  lost: "Offline",
  locked: "Locked",
  refused: "Not live",
};

const TITLES = new Map([
  ["import", "Import orders"],
  ["new", "New work centre"],
  ["new-plant", "New plant"],
]);

export function App(): VNode {
  const { name, view } = route.value;
  const now = link.value;
  const showsInstance = name !== "" && view !== "import";
  useEffect(() => {
    document.title = name ? `${plain(name)} · Dueline` : "Dueline";
  }, [name]);
  const page = (): VNode => {
    if (now.state === "locked") return <SignIn problem={token.value && now.problem} onToken={signIn} />;
    if (showsInstance) return <WorkCentre key={`${name} ${token.value}`} name={name} />;
    return <Home key={token.value} name={name} view={view} />;
  };
  return (
    <div class={`app ${now.state}`}>
      <header class="top">
        <a href="#/">
          <img src="icon.svg" alt="" />
          Dueline
        </a>
        <h1>{showsInstance ? plain(name) : (TITLES.get(view) ?? "Overview")}</h1>
        {token.value && (
          <button type="button" onClick={() => signIn("")}>
            Sign out
          </button>
        )}
        <output class="link" aria-label="Connection">
          {STATES[now.state]}
        </output>
      </header>
      {now.state === "lost" && (
        <p class="banner" role="alert">
          {now.problem} Nothing here has been updated for {timeSince(now.since)}. Trying again…
        </p>
      )}
      {now.state === "refused" && (
        <p class="banner" role="alert">
          {now.problem}
        </p>
      )}
      {page()}
    </div>
  );
}

/** How long ago a moment was. The banner gives no time of day, since the browser's zone need not be the shop's. */
function timeSince(moment: number): string {
  const minutes = Math.floor((Date.now() - moment) / 60_000);
  if (minutes === 0) return "less than a minute";
  return minutes < 120 ? counted(minutes, "minute") : counted(Math.floor(minutes / 60), "hour");
}

function SignIn({ problem, onToken }: { problem: string; onToken(secret: string): void }): VNode {
  const [secret, setSecret] = useState("");
  const submit = (event: Event): void => {
    event.preventDefault();
    onToken(secret.trim());
  };
  const focusWhileEmpty = (input: HTMLInputElement | null): void => {
    if (!secret) input?.focus();
  };
  return (
    <main class="notice">
      <h2>This daemon needs a token</h2>
      <p>Ask whoever runs it for one. This browser keeps it until you sign out.</p>
      <form class="pair" onSubmit={submit}>
        <input
          type="password"
          aria-label="Token"
          required
          pattern="\s*[!-~]+\s*"
          title="A token is one word of plain letters, digits and signs."
          ref={focusWhileEmpty}
          value={secret}
          onInput={(event) => setSecret(event.currentTarget.value)}
        />
        <button type="submit" class="primary">
          Sign in
        </button>
      </form>
      <Problem of={{ problem }} />
    </main>
  );
}
