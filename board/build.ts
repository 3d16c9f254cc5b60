/** Builds `src` into `dist`, which is committed because the binary embeds it. */

import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["src/index.html", "src/icon.svg", "src/style/board.css", "src/board.tsx", "src/daemon/follower.ts"],
  outdir: "dist",
  entryNames: "[name]",
  chunkNames: "shared",
  loader: { ".html": "copy", ".svg": "copy" },
  bundle: true,
  splitting: true,
  format: "esm",
  target: ["chrome111", "firefox121", "safari16.4"],
  minify: true,
  legalComments: "none",
  metafile: true,
});

/** A bundled package's name and licence, with the licence's text if it ships one. */
function notice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  return [`${name} ${version}: ${license}\n`, ...texts.map((file) => readFileSync(`${folder}/${file}`))].join("\n");
}

const packages = Object.keys(metafile.inputs).flatMap((path) => path.match(/^node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
writeFileSync("dist/licenses.txt", [...new Set(packages)].sort().map(notice).join("\n----\n\n"));
