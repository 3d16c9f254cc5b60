// Signs in to the board at URL with TOKEN, and prints the id of each of JOBS once the table shows it.

import { execSync } from "node:child_process";
import { createRequire } from "node:module";

const { chromium } = createRequire(new URL("../../board/", import.meta.url))("playwright-core");
const [url, token, ...jobs] = process.argv.slice(2);

const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
// Chromium has no flag that adds an authority.
const browser = await chromium.launch({ executablePath, args: ["--ignore-certificate-errors"] });
try {
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
  await page.goto(url);
  await page.getByLabel("Token").fill(token);
  await page.getByRole("button", { name: "Sign in" }).click();
  for (const id of jobs) {
    await page.getByRole("rowheader", { name: id, exact: true }).waitFor();
    console.log(id);
  }
} finally {
  await browser.close();
}
