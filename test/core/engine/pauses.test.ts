import { describe, expect, test } from "vitest";
import { loadModel } from "csp331";
import { Engine } from "../../../src/core/engine/engine.js";
import { Machine } from "../../../src/core/engine/machine.js";
import { TreeSearch } from "../../../src/core/engine/search/tree-search.js";
import { satisfies } from "../../../src/core/model/evaluate.js";
import { rangesFromValues } from "../../../src/core/model/ranges.js";
import { flatModel } from "../../support/flat-models.js";
import { Random } from "../../support/random.js";
import { linear, puzzle, PUZZLES, queens } from "./puzzles.js";
import { drain, solveAll, solveBest } from "./support.js";

const MOST_GROWTH = 10_000;

const sizeOf = ({ store, propagation, compiler }) =>
  store.atomCount +
  store.eventCount +
  compiler.mapping.variables.length +
  propagation.differences.edgeCount +
  (propagation.clauses.used >> 3);

/** Pauses wherever it can, until the first solution or so many decisions, and watches the engine grow. */
function watch(text, decisions = 0) {
  const machine = new Machine(loadModel(text).toJSON(), true);
  const search = new TreeSearch(machine, { goal: "one" }, {});
  const seen = { most: 0, total: 0, longestTrail: 0, event: "paused", machine };
  while (seen.event === "paused" && search.stats.decisions <= decisions) {
    const before = sizeOf(machine);
    seen.event = search.run(0);
    const growth = Math.max(0, sizeOf(machine) - before);
    seen.most = Math.max(seen.most, growth);
    seen.total += growth;
    seen.longestTrail = Math.max(seen.longestTrail, machine.store.eventCount);
    if (decisions === 0 && machine.store.searching) break;
  }
  return seen;
}

describe("between two pauses the engine grows little", () => {
  test.each(
    Object.entries({
      noOverlap2d: `var x[90], y[90] in 0..60
        noOverlap2d(x, y, [2 + i % 5 for i in 0..<90], [2 + i % 3 for i in 0..<90])`,
      globalCardinality: `var x[300] in 0..<60; globalCardinality(x, 0..<60, [5 for i in 0..<60])`,
      binPacking: `var b[300] in 0..<60; var load[60] in 0..60
        binPacking(b, [1 + i % 9 for i in 0..<300], load)`,
      nValues: `var x[140] in 0..<140; nValues(x) == 17`,
      lexLess: `var a[8000], b[8000] in 0..3; lexLess(a, b)`,
      circuit: `var next[180] in 0..<180; circuit(next)`,
      "a negated circuit": `var next[90] in 0..<90; !circuit(next)`,
      inverse: `var a[130], b[130] in 0..<130; inverse(a, b)`,
      regular: `var x[200] in 0..4
        regular(x, [[s, v, (s * 3 + v) % 30] for s in 0..<30, v in 0..4], 0, [7])`,
      table: `var x[3] in 0..<40
        table(x, [[a, b, c] for a in 0..<40, b in 0..<40, c in 0..<40 if (a * b + c) % 2 == 1])`,
      "an array of constants": `var i in 0..<12000; var v = [3 * (k * 7919 % 12007) for k in 0..<12000][i]`,
      "an array of variables": `var i in 0..<8000; var a[8000] in 0..1000; a[i] == 7 + i % 5`,
      max: `var x[6000] in 0..10000000; max(x) >= 5`,
      "a long sum": `var x[20000]: bool; sum((1 + i % 7) * x[i] for i in 0..<20000) <= 9000`,
    }),
  )("while it loads %s", (_, text) => {
    const { most, total } = watch(text);
    expect(total).toBeGreaterThan(3 * MOST_GROWTH);
    expect(most).toBeLessThan(MOST_GROWTH);
  });

  test.each(
    Object.entries({
      allDifferent: `var q[400] in 0..<400; allDifferent(q); allDifferent(q[i] + i for i in 0..<400)`,
      "an allDifferent that is settled at once": `var on: bool; var q[300] in 0..<300
        allDifferent(q); for i in 0..<150 { !on -> q[i] == 2 * i + 1 }`,
      cumulative: `var s[600] in 0..2000
        cumulative(s, [1 + i % 9 for i in 0..<600], [1 + i % 4 for i in 0..<600], 10)`,
      "a chain of clauses": `var b[16000]: bool; for i in 1..<16000 { b[i] -> b[i - 1] }`,
    }),
  )("while it propagates %s", (_, text) => {
    const { most, total } = watch(text, 20_000);
    expect(total).toBeGreaterThan(3 * MOST_GROWTH);
    expect(most).toBeLessThan(MOST_GROWTH);
  });
});

test("a chain of sums takes a linear trail, in both directions", () => {
  const { event, longestTrail } = watch(
    `var x[4000] in 0..1000000
    for i in 1..<4000 { 3 * x[i - 1] + 1 <= 3 * x[i] + x[0] - x[3999] % 2 }`,
    Infinity,
  );
  expect(event).toBe("solution");
  expect(longestTrail).toBeLessThan(60 * 4000);
});

test("long propagation among sums leaves no history at the root", () => {
  const n = 2500;
  const variables = Array.from({ length: n + 1 }, (_, i) => ({ min: 0, max: i < n ? 1e6 : 2 }));
  const links = variables.slice(2).map((_, i) => linear([1, 1, -1], [i, n, i + 1], "<=", -1));
  const constraints = links.map((_, i) => links[(i * 1009) % links.length]);
  const machine = new Machine(flatModel({ variables, constraints }), true);
  let longestTrail = 0;
  for (const steps = machine.prepare(); !steps.next().done;)
    longestTrail = Math.max(longestTrail, machine.store.eventCount);
  expect(machine.min(n - 1)).toBe(n - 1);
  expect(machine.propagation.steps).toBeGreaterThan(2_000_000);
  expect(longestTrail).toBeLessThan(600_000);
});

test("the analysis of a conflict between long sums pauses, and reaches the same clause", () => {
  const text = `var x[1500] in 0..3
    sum((1 + i % 7) * x[i] for i in 0..<1500) <= 4500
    maximize sum((1 + i % 11) * x[i] for i in 0..<1500)`;
  const [whole, paused] = [Infinity, 0].map((deadline) => {
    const machine = new Machine(loadModel(text).toJSON(), false);
    const request = { goal: "best", style: "activity", failureLimit: 20 };
    const search = new TreeSearch(machine, request, { presolve: false });
    const { premises } = machine.propagation;
    let most = 0;
    for (let event; event !== "limit";) {
      const before = premises.effort;
      event = search.run(deadline);
      if (event !== "limit") most = Math.max(most, premises.effort - before);
    }
    return { most, outcome: [premises.effort, search.values, search.stats.decisions] };
  });
  expect(paused.outcome).toEqual(whole.outcome);
  expect(paused.outcome[0]).toBeGreaterThan(20 * 200_000);
  expect(paused.most).toBeLessThan(100_000);
});

test("deleting clauses again and again allocates no more watch pools", () => {
  const machine = new Machine(queens(9), true);
  const search = new TreeSearch(machine, { goal: "all" }, { stress: true, learning: "on" });
  const pools = new Set();
  let swaps = 0;
  for (let last; search.run(0) !== "exhausted";) {
    const { pool } = machine.propagation.clauses.watches;
    if (pool !== last) swaps++;
    pools.add((last = pool));
  }
  expect(swaps).toBeGreaterThan(50);
  expect(pools.size).toBeLessThan(12);
});

test.each(PUZZLES)("pauses change nothing in the search of %s", (kind) => {
  const [whole, paused] = [false, true].map((pauses) => {
    const search = new Engine(puzzle(kind, 7), { stress: true }).search({
      goal: "best",
      style: "mixed",
    });
    return [drain(search, { pauses }), { ...search.stats, loadTime: 0 }];
  });
  expect(paused).toEqual(whole);
});

test("a constraint may be appended at any pause before the first solution", () => {
  const grow = (model) => {
    const added = model.variables.push({ min: 3, max: 3 }) - 1;
    model.constraints.push(linear([1, -1], [0, added], "<=", -1));
    return model;
  };
  const expected = solveAll(grow(queens(6)));
  expect(expected.length).toBe(2);
  for (let pauses = 0; ; pauses++) {
    const model = queens(6);
    const search = new Engine(model).search({ goal: "all" });
    let event = "paused";
    for (let i = 0; i < pauses && event === "paused"; i++) event = search.run(0);
    if (event !== "paused") return expect(pauses).toBeGreaterThan(5);
    grow(model);
    expect(drain(search)).toEqual(expected);
  }
});

describe("what is posted in steps keeps its meaning", () => {
  const GUARDS = [{}, { when: 0 }, { iff: 0 }, { iff: ~0 }];

  /** Every assignment of the first variables, the others being fixed, that meets the constraint. */
  function expectExact(open, fixed, constraint) {
    let points = [[]];
    for (const { min, max } of open) {
      const values = Array.from({ length: max - min + 1 }, (_, i) => min + i);
      points = points.flatMap((point) => values.map((value) => [...point, value]));
    }
    const variables = [...open, ...fixed.map((value) => ({ min: value, max: value }))];
    const model = flatModel({ variables, constraints: [constraint] });
    const expected = points.filter((point) => satisfies(constraint, point.concat(fixed), model));
    const found = solveAll(model).map((values) => values.slice(0, open.length));
    expect(found.map(String).sort()).toEqual(expected.map(String).sort());
  }

  test.each(["<=", "=", "!="])("a long sum with %s", (relation) => {
    const random = new Random(5);
    const open = [
      { min: 0, max: 1 },
      ...random.list(4, () => ({ min: -1, max: random.int(0, 2) })),
    ];
    const fixed = random.list(300, () => random.int(-1, 1));
    for (const guard of GUARDS) {
      const variables = random.list(700, () => random.int(1, 4 + fixed.length));
      const coefficients = variables.map(() => random.int(-3, 3));
      const point = [0, 0, 0, 0, 0, ...fixed];
      const constant = variables.reduce((sum, id, i) => sum + coefficients[i] * point[id], 0);
      expectExact(open, fixed, linear(coefficients, variables, relation, constant, guard));
    }
  });

  test("a set with thousands of gaps", () => {
    const random = new Random(6);
    const ranges = rangesFromValues(random.list(2500, () => random.int(-3000, 3000)));
    expect(ranges.length).toBeGreaterThan(2100);
    const open = [
      { min: 0, max: 1 },
      { min: -2900, max: 3100 },
    ];
    for (const guard of GUARDS)
      expectExact(open, [], { kind: "member", variable: 1, ranges, ...guard });
  });

  test("an array of thousands of constants", () => {
    const random = new Random(7);
    const table = random.list(5000, () => random.int(-20_000, 20_000));
    const model = flatModel({
      variables: [
        { min: -5, max: 6000 },
        { min: -15_000, max: 15_000 },
        ...table.map((value) => ({ min: value, max: value })),
      ],
      constraints: [{ kind: "element", index: 0, result: 1, items: table.map((_, i) => i + 2) }],
    });
    const allowed = table.filter((value) => Math.abs(value) <= 15_000);
    for (const [sense, pick] of [
      ["minimize", Math.min],
      ["maximize", Math.max],
    ]) {
      expect(solveBest({ ...model, objectives: [{ sense, variable: 1 }] })).toEqual([
        pick(...allowed),
      ]);
    }
    const engine = new Engine(model, { reusable: true });
    for (const value of random.list(40, () => random.pick(allowed) + random.int(0, 1))) {
      const assumptions = [{ variable: 1, relation: "=", value }];
      expect(drain(engine.search({ goal: "one", assumptions })).length).toBe(
        +allowed.includes(value),
      );
    }
  });
});
