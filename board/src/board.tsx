/**
 * The board: an ordinary client of Dueline's public API, which knows no scheduling or calendar rule.
 *
 * `daemon/` talks to the API, and `words/` turns its answers into text. `views/`, `chart/` and `load/` show
 * them, `forms/` makes changes, and `import/` takes order files. `floor/` has the pages on which a plant's
 * operators see their machines' steps and report on them.
 */

import { render } from "preact";
import { App } from "./views/app";

render(<App />, document.body);
