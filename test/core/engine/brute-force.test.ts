import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  expectedKeys,
  optimum,
  solutionKeys,
  visibleVariables,
} from "../../support/brute-force.js";
import { INTEGER_KINDS, randomModel } from "../../support/random-model.js";
import { SCALE, SEED, solveAll, solveBest } from "./support.js";

const CONFIGURATIONS = [
  { learning: "on" },
  { learning: "off" },
  { learning: "auto", presolve: false },
  { learning: "on", reusable: true },
  { stress: true },
];

function check(options, runs, property) {
  fc.assert(fc.property(randomModel(options), property), { seed: SEED, numRuns: runs * SCALE });
}

function enumeratesExactly(model) {
  const expected = [...expectedKeys(model)].sort();
  for (const options of CONFIGURATIONS) {
    const found = solveAll(model, options).map((values) =>
      solutionKeys([values], visibleVariables(model)),
    );
    expect(found.flatMap((keys) => [...keys]).sort()).toEqual(expected);
  }
}

describe("the engine agrees with brute force", () => {
  test.each(INTEGER_KINDS)("on the solutions of %s, plain, guarded and reified", (kind) => {
    check({ kinds: [kind], constraints: 2 }, 60, enumeratesExactly);
  });

  test("on the solutions of mixed models", () => {
    check({ constraints: 6, variables: 5 }, 250, enumeratesExactly);
  });

  test("on the solutions of models with far-apart values", () => {
    check({ constraints: 2, large: 1 }, 300, enumeratesExactly);
  });

  test.each([1, 2])("on the optimum of %i objectives", (objectives) => {
    check({ constraints: 5, variables: 5, objectives }, 150, (model) => {
      const expected = optimum(model);
      for (const options of CONFIGURATIONS) {
        for (const request of [{}, { freeSearch: true }, { tightening: "halve" }]) {
          expect(solveBest(model, options, request)).toEqual(expected);
        }
      }
    });
  });
});
