/**
 * Minifies the chunks of the main entry, since parsing them is most of a short program's time.
 * Classes, methods and top-level functions keep their names, for stack traces and `console.log`.
 */
import { readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { transform } from "esbuild";

/** Node prints the whole line of an uncaught error. */
const LINE_LIMIT = 100;

/** esbuild puts a chunk's imports first and its exports last. */
const MODULE = /^((?:import [^;]*;\n)*)(.*?)(\nexport \{[^}]*\};\n)?$/s;

/** The minifier would shorten `_Name` in `Name = class _Name`, so it is hidden for that time. */
async function minifyScript(script: string): Promise<string> {
  const innerNames = new Map<string, string>();
  const anonymous = script.replace(/\b(\w+) = class (_\w+)/g, (_, name: string, inner: string) => {
    innerNames.set(name, inner);
    return `${name} = class`;
  });
  const options = { minify: true, lineLimit: LINE_LIMIT, target: "node20" };
  const { code } = await transform(`"use strict";${anonymous}`, options);
  const named = code.replace(/\b(\w+)\s*=\s*class\b/g, (start, name: string) => {
    const inner = innerNames.get(name);
    return innerNames.delete(name) ? `${start} ${inner}` : start;
  });
  if (innerNames.size > 0) throw new Error(`Lost the names of ${[...innerNames.keys()].join()}.`);
  return named;
}

/** The minifier renames the top level of a module but not of a script, so it gets only the body. */
async function compactChunk(file: string): Promise<void> {
  const [, imports, body, exports = ""] = MODULE.exec(await readFile(file, "utf8"))!;
  await writeFile(file, imports + (await minifyScript(body)) + exports);
}

/** An entry names every chunk that it needs, directly or not. */
export async function compactChunksOf(entry: string): Promise<void> {
  const chunks = new Set((await readFile(entry, "utf8")).match(/\bchunk-\w+\.c?js\b/g));
  await Promise.all([...chunks].map((chunk) => compactChunk(join(dirname(entry), chunk))));
}
