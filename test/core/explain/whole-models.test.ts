/** Through the language and the API, where constraints share terms that may be undefined. */
import { expect, it } from "vitest";
import { loadModel } from "csp331";
import { Random } from "../../support/random.js";

const DOMAIN = [-1, 0, 1, 2, 3];
const POINTS = DOMAIN.flatMap((x) => DOMAIN.flatMap((y) => DOMAIN.map((z) => ({ x, y, z }))));
const divide = (a, b) => (b === 0 ? NaN : Math.trunc(a / b));

/** Each with its meaning. NaN stands for undefined. */
const TERMS = [
  ["x", ({ x }) => x],
  ["y", ({ y }) => y],
  ["x + z", ({ x, z }) => x + z],
  ["y * z", ({ y, z }) => y * z],
  ["x / y", ({ x, y }) => divide(x, y)],
  ["z % x", ({ x, z }) => z % x],
  ["y ** z", ({ y, z }) => (z < 0 ? NaN : y ** z)],
  ["[2, x, y][z]", ({ x, y, z }) => [2, x, y][z] ?? NaN],
  ["abs(z / x)", ({ x, z }) => Math.abs(divide(z, x))],
  ["max(x / y, z)", ({ x, y, z }) => Math.max(divide(x, y), z)],
  ["count([x / y, z], 1)", ({ x, y, z }) => 0 * divide(x, y) + (divide(x, y) === 1) + (z === 1)],
];

function randomRule(random) {
  const [i, j] = [random.int(0, TERMS.length - 1), random.int(0, TERMS.length - 1)];
  const [a, b] = [TERMS[i][1], TERMS[j][1]];
  const k = random.int(0, 2);
  return random.pick([
    [`t${i} == ${k}`, (at) => a(at) === k],
    [`t${i} <= t${j}`, (at) => a(at) <= b(at)],
    [`!(t${i} >= ${k})`, (at) => !(a(at) >= k)],
    [`t${i} > 1 || t${j} < 0`, (at) => a(at) > 1 || b(at) < 0],
    [`t${i} >= 0 && t${j} < 2`, (at) => a(at) >= 0 && b(at) < 2],
    [`allDifferent(t${i}, t${j})`, (at) => Math.abs(a(at) - b(at)) > 0],
  ]);
}

it("agrees with brute force on conflicts, sets to drop and possible values", async () => {
  const sizes = [];
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const rules = random.list(random.int(2, 8), () => randomRule(random));
    const text = [
      "var x, y, z in -1..3",
      ...TERMS.map(([term], i) => `let t${i} = ${term}`),
      ...rules.map(([rule], i) => `"${i}": ${rule}`),
    ].join("\n");
    const all = rules.map((_, i) => String(i));
    const solutionsOf = (names) => POINTS.filter((at) => names.every((i) => rules[i][1](at)));
    const canHoldWithout = (names, spared) =>
      solutionsOf(names.filter((name) => !spared.includes(name))).length > 0;

    const configurator = loadModel(text).configurator();
    const { possible, conflict, drop } = await configurator.possibleValues({}, { drop: true });
    const solutions = solutionsOf(all);
    for (const name of ["x", "y", "z"]) {
      const expected = DOMAIN.filter((value) => solutions.some((at) => at[name] === value));
      expect(possible[name], text).toEqual(expected);
    }
    if (solutions.length > 0) continue;

    expect(solutionsOf(conflict), text).toEqual([]);
    for (const name of conflict) expect(canHoldWithout(conflict, [name]), text).toBe(true);
    const fewest = Math.min(...POINTS.map((at) => rules.filter(([, holds]) => !holds(at)).length));
    expect([canHoldWithout(all, drop), drop.length], text).toEqual([true, fewest]);
    sizes.push(conflict.length);
  }
  expect(sizes.filter((size) => size > 2).length).toBeGreaterThan(10);
});

it.each([
  ["y == 0\nminimize x / y", ["y == 0 (line 2)", "x / y is defined (line 3)"]],
  ["x > 1\nvar t = [x, [1, 2][x]]", ["x > 1 (line 2)", "[1, 2][x] is defined (line 3)"]],
  ["var zero in 0..0\nmaximize x / zero", ["x / zero is defined (line 3)"]],
  ["var t = [1, 2][x + 5]", ["[1, 2][x + 5] is defined (line 2)"]],
])("blames a term that must be defined at its place, in %j", async (text, expected) => {
  expect((await loadModel(`var x, y in 0..3\n${text}`).solve()).conflict).toEqual(expected);
});
