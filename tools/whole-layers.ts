/**
 * esbuild makes a chunk for each set of entries that share code, and Node pays for each file it
 * loads. If whatever uses a part of a layer imports all of it, the layer stays in one chunk.
 */
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { Plugin } from "esbuild";

/** The folders of each layer, and a module that imports nearly all of it. */
const LAYERS = [
  { folders: "core/(model|engine|run)", root: "src/core/run/native-runner.ts" },
  { folders: "core/(api|explain|runtime)", root: "src/core/index.ts" },
  { folders: "dsl", root: "src/index.ts" },
].map(({ folders, root }) => ({
  usedBy: new RegExp(`^import (?!type )[^;]*"(\\.\\./)+${folders}/`, "m"),
  wholeImport: `\nimport ${JSON.stringify(resolve(root))};`,
}));

export const wholeLayers: Plugin = {
  name: "whole-layers",
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      if (["src/core", "src/dsl"].some((folder) => path.startsWith(resolve(folder)))) return;
      const text = await readFile(path, "utf8");
      const imports = LAYERS.filter(({ usedBy }) => usedBy.test(text)).map((l) => l.wholeImport);
      return { contents: text + imports.join(""), loader: "ts" };
    });
  },
};
