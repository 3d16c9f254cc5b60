/**
 * The board: an ordinary client of Dueline's public API, which knows no scheduling or calendar rule.
 *
 * `daemon/` talks to the API, `words/` turns its answers into text, and `views/` and `chart/` show them.
 */

import { render } from "preact";
import { App } from "./views/app";

render(<App />, document.body);
