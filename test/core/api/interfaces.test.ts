/** Holds docs/jsr331.md to its word. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as core from "../../../src/core/index.js";

const page = readFileSync(new URL("../../../docs/jsr331.md", import.meta.url), "utf8");
const namesIn = (cell) => Array.from(cell.matchAll(/`(\w+)`/g), ([, name]) => name);
const table = page.split("\n## ").find((section) => section.startsWith("Interfaces"));
const rows = table
  .split("\n")
  .filter((line) => line.startsWith("| `"))
  .map((line) => line.split("|").slice(2, 4).map(namesIn));

it("lists the standard's interfaces", () => {
  expect(rows.flatMap(([, members]) => members).length).toBeGreaterThan(300);
});

it.each(rows)("has every member listed for %s", ([ours], members) => {
  const owner = core[ours];
  expect(owner).toBeDefined();
  expect(members.filter((member) => !(member in (owner.prototype ?? owner)))).toEqual([]);
});
