import { expect, test } from "vitest";
import { Engine } from "../../../src/core/engine/engine.js";
import { flatModel } from "../../support/flat-models.js";
import { linear } from "./puzzles.js";
import { drain } from "./support.js";

const WIDE = { min: 0, max: 1e12 };
const BOOL = { min: 0, max: 1 };
const FEW_STEPS = 100_000;

function solve(parts, goal = "one") {
  const search = new Engine(flatModel(parts)).search({ goal });
  const solutions = drain(search);
  return { last: solutions.at(-1), count: solutions.length, steps: search.stats.propagations };
}

test.each([
  ["two differences", [linear([1, -1], [0, 1], "<=", -1), linear([-1, 1], [0, 1], "<=", -1)]],
  [
    "longer sums",
    [linear([1, 1, -1], [0, 2, 1], "<=", -1), linear([1, 1, -1], [1, 2, 0], "<=", 0)],
  ],
  ["scaled sums", [linear([2, -3], [0, 1], "<=", -1), linear([-2, 3], [0, 1], "<=", 0)]],
  [
    "guarded differences",
    [3, ~3].flatMap((when) => [
      linear([1, -1], [0, 1], "<=", -1, { when }),
      linear([-1, 1], [0, 1], "<=", 0, { when }),
    ]),
  ],
  [
    "a maximum",
    [
      { kind: "max", operands: [0, 1], result: 2 },
      linear([1, -1], [0, 2], "<=", -1),
      linear([1, -1], [1, 2], "<=", -1),
    ],
  ],
])("a cycle of %s fails at once", (_, constraints) => {
  const { count, steps } = solve({ variables: [WIDE, WIDE, WIDE, BOOL], constraints });
  expect(count).toBe(0);
  expect(steps).toBeLessThan(FEW_STEPS);
});

test("bounds that converge slowly jump to their limit", () => {
  const constraints = [linear([-1000, 999], [0, 1], "<=", -1e9), linear([1, -1], [0, 1], "<=", 0)];
  const { last, steps } = solve({ variables: [WIDE, WIDE], constraints });
  expect(last).toEqual([1e9, 1e9]);
  expect(steps).toBeLessThan(FEW_STEPS);
});

test("a long chain of precedences takes linear work", () => {
  const n = 20_000;
  const variables = Array.from({ length: n }, () => ({ min: 0, max: n - 1 }));
  const constraints = variables.slice(1).map((_, i) => linear([1, -1], [i, i + 1], "<=", -1));
  const { last, steps } = solve({ variables, constraints });
  expect(last).toEqual([...variables.keys()]);
  expect(steps).toBeLessThan(60 * n);
});

test("optimisation leaps across a wide domain", () => {
  const { last, count } = solve(
    {
      variables: [WIDE, WIDE],
      constraints: [linear([3, 5], [0, 1], "<=", 999_999_999_999)],
      objectives: [{ sense: "maximize", variable: 0 }],
    },
    "best",
  );
  expect(last).toEqual([333_333_333_333, 0]);
  expect(count).toBeLessThan(300);
});

test("holes and gaps in a wide domain are skipped", () => {
  const variables = [{ min: -1e15, max: 1e15, ranges: [-1e15, -1e15 + 1, 5, 7, 1e15, 1e15] }];
  const constraints = [linear([1], [0], "!=", 6)];
  const search = new Engine(flatModel({ variables, constraints })).search({ goal: "all" });
  expect(drain(search).flat()).toEqual([-1e15, -1e15 + 1, 5, 7, 1e15]);
});

test("a demand whose bound lies in a gap keeps both its values", () => {
  const large = 2 ** 31;
  const variables = [
    { min: -1, max: large + 2, ranges: [-1, -1, large + 1, large + 2] },
    { min: large, max: large + 2 },
    { min: 1, max: 1 },
  ];
  const constraints = [
    { kind: "cumulative", starts: [2], durations: [2], demands: [0], capacity: 1 },
  ];
  expect(solve({ variables, constraints }, "all").count).toBe(3);
});
