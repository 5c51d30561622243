import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Engine } from "../../../src/core/engine/engine.js";
import { VALUE_SELECTIONS, VARIABLE_SELECTIONS } from "../../../src/core/model/flat-model.js";
import { satisfies } from "../../../src/core/model/evaluate.js";
import { allSolutions, solutionKeys, visibleVariables } from "../../support/brute-force.js";
import { flatModel } from "../../support/flat-models.js";
import { randomModel } from "../../support/random-model.js";
import { Random } from "../../support/random.js";
import { linear, puzzle, PUZZLES, queens } from "./puzzles.js";
import { drain, SCALE, SEED, solveAll, solveBest } from "./support.js";

const seeds = (count) => Array.from({ length: count * SCALE }, (_, i) => SEED + i);
const keysOf = (model, solutions) => solutionKeys(solutions, visibleVariables(model)).sort();
const meets = (values, { variable, relation, value }) =>
  ({
    "<=": values[variable] <= value,
    ">=": values[variable] >= value,
    "=": values[variable] === value,
    "!=": values[variable] !== value,
  })[relation];

describe.each(PUZZLES)("on a %s", (kind) => {
  test.each([1, 2])("every style finds the optimum of %i objectives", (objectives) => {
    for (const seed of seeds(3)) {
      const model = puzzle(kind, seed, { objectives });
      const steps = [
        {
          variables: visibleVariables(model),
          variableSelection: "MIN_DOMAIN",
          valueSelection: "MAX",
        },
      ];
      const expected = solveBest(model, { learning: "off", presolve: false }, { steps });
      for (const style of ["mixed", "activity", "model", "cores", "neighbourhoods"]) {
        for (const options of [{ stress: true }, { stress: true, reusable: true }, {}]) {
          const request = { style, steps, freeSearch: true };
          expect(solveBest(model, { ...options, seed }, request)).toEqual(expected);
        }
      }
    }
  });

  test("searches that share solutions and clauses agree, and their bounds hold", () => {
    for (const seed of seeds(3)) {
      const model = puzzle(kind, seed);
      const [optimum] = solveBest(model) ?? [];
      const [{ sense, variable }] = model.objectives;
      const searches = ["activity", "cores", "neighbourhoods"].map((style) =>
        new Engine(model, { stress: true, seed }).search({ goal: "best", style }),
      );
      for (let turn = 0; ; turn++) {
        const search = searches[turn % 3];
        const event = search.run(0);
        const excess = (search.bounds[0] - optimum) * (sense === "minimize" ? 1 : -1);
        if (excess > 0) expect.fail("a bound passed the optimum");
        if (event === "exhausted") {
          expect(search.values?.[variable]).toBe(optimum);
          break;
        }
        const clauses = search.exportClauses();
        for (const other of searches.filter((one) => one !== search)) {
          if (search.values) other.adopt(search.values);
          other.importClauses(clauses);
        }
      }
    }
  });

  test("enumeration keeps its order while clauses are deleted and the search is paused", () => {
    for (const seed of seeds(2)) {
      const model = puzzle(kind, seed);
      const [{ sense, variable }] = model.objectives;
      const [best = 0] = solveBest(model) ?? [];
      const slack = Math.ceil(Math.abs(best) / 3) + 4;
      const sign = sense === "minimize" ? 1 : -1;
      model.constraints.push(linear([sign], [variable], "<=", sign * best + slack));
      const search = new Engine(model, { learning: "on", stress: true }).search({ goal: "all" });
      expect(drain(search, { pauses: true })).toEqual(solveAll(model, { learning: "off" }));
    }
  });
});

test("every pair of selectors finds each solution once", () => {
  const model = queens(6);
  const expected = keysOf(model, solveAll(model));
  expect(expected).toHaveLength(4);
  for (const variableSelection of VARIABLE_SELECTIONS) {
    for (const valueSelection of VALUE_SELECTIONS) {
      const steps = [{ variables: [0, 1, 2, 3, 4, 5], variableSelection, valueSelection }];
      expect(keysOf(model, solveAll(model, { learning: "on" }, { steps }))).toEqual(expected);
    }
  }
});

test("ten queens have 724 solutions, with learning switched on and off on the way", () => {
  expect(new Set(solveAll(queens(10)).map(String)).size).toBe(724);
});

test("one engine answers many sets of assumptions, and each core is unsatisfiable", () => {
  const property = fc.property(randomModel({ constraints: 4 }), fc.nat(), (model, seed) => {
    const random = new Random(seed);
    const solutions = allSolutions(model);
    const engine = new Engine(model, { reusable: true, learning: "on" });
    for (let round = 0; round < 6; round++) {
      const assumptions = random.list(random.int(0, 4), () => {
        const variable = random.pick(visibleVariables(model));
        const value = model.variables[variable].min + random.int(-1, 4);
        return { variable, relation: random.pick(["<=", ">=", "=", "!="]), value };
      });
      const under = (facts) => solutions.filter((values) => facts.every((f) => meets(values, f)));
      const search = engine.search({ goal: random.pick(["one", "all"]), assumptions });
      const found = drain(search);
      expect(found.length > 0).toBe(under(assumptions).length > 0);
      expect(found.every((values) => assumptions.every((f) => meets(values, f)))).toBe(true);
      if (found.length === 0) expect(under(search.core.map((at) => assumptions[at]))).toEqual([]);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 150 * SCALE });
});

test("a constraint appended in mid-enumeration holds for the rest of it", () => {
  const property = fc.property(randomModel({ constraints: 3 }), fc.nat(12), (whole, before) => {
    fc.pre(whole.constraints.length > 0);
    const last = whole.constraints.at(-1);
    const model = { ...whole, constraints: whole.constraints.slice(0, -1) };
    const expected = solveAll(model).filter(
      (values, i) => i < before || satisfies(last, values, model),
    );
    const search = new Engine(model, { learning: "on" }).search({ goal: "all" });
    const found = [];
    while (found.length < before && search.run(Infinity) === "solution") found.push(search.values);
    model.constraints.push(last);
    expect([...found, ...drain(search)]).toEqual(expected);
  });
  fc.assert(property, { seed: SEED, numRuns: 200 * SCALE });
});

describe("work that is given away", () => {
  function solveInParts(model, goal) {
    const parts = [[]];
    const found = [];
    for (const assumptions of parts) {
      const search = new Engine(model).search({ goal, assumptions });
      for (let event, turn = 0; (event = search.run(0)) !== "exhausted"; turn++) {
        if (event === "solution") found.push(search.values);
        const facts = turn % 3 === 2 && parts.length < 40 && search.giveAway();
        if (facts) parts.push([...assumptions, ...facts]);
      }
    }
    return { found, splits: parts.length - 1 };
  }

  test("is enumerated exactly once", () => {
    const model = queens(8);
    const { found, splits } = solveInParts(model, "all");
    expect(keysOf(model, found)).toEqual(keysOf(model, solveAll(model)));
    expect(splits).toBeGreaterThan(0);
  });

  test("still holds the optimum", () => {
    let allSplits = 0;
    for (const model of PUZZLES.flatMap((kind) => seeds(3).map((seed) => puzzle(kind, seed)))) {
      const { found, splits } = solveInParts(model, "best");
      const totals = found.map((values) => values[model.objectives[0].variable]);
      allSplits += splits;
      const pick = model.objectives[0].sense === "minimize" ? Math.min : Math.max;
      expect(totals.length > 0 ? [pick(...totals)] : undefined).toEqual(solveBest(model));
    }
    expect(allSplits).toBeGreaterThan(0);
  });
});

test("a complete hint is the first solution, and a wrong one does no harm", () => {
  const model = queens(8);
  const wanted = solveAll(model)[57].slice(0, 8);
  const first = (values) =>
    drain(new Engine(model).search({ goal: "one", hints: [...values.entries()] }))[0].slice(0, 8);
  expect(first(wanted)).toEqual(wanted);
  expect(solveAll(model).map((values) => values.slice(0, 8))).toContainEqual(
    first([3, 3, 99, 0.5]),
  );
});

test("variables that differ pair by pair are counted against their values", () => {
  const pigeons = (count, holes) => {
    const variables = Array.from({ length: count }, () => ({ min: 1, max: holes }));
    const constraints = variables.flatMap((_, i) =>
      variables.slice(0, i).map((_, j) => linear([1, -1], [i, j], "!=", 0)),
    );
    return new Engine(flatModel({ variables, constraints })).search({ goal: "all" });
  };
  const crowded = pigeons(20, 19);
  expect(drain(crowded)).toEqual([]);
  expect(crowded.stats.conflicts).toBe(0);
  expect(drain(pigeons(5, 5))).toHaveLength(120);
  expect(drain(pigeons(4, 5))).toHaveLength(120);
});

test("a row over the objective's own terms bounds the objective", () => {
  const terms = [...Array(30).keys()];
  const model = flatModel({
    variables: [...terms.map(() => ({ min: 0, max: 1 })), { min: 0, max: 99 }],
    constraints: [
      linear([...terms.map(() => 1), -1], [...terms, 30], "=", -5),
      linear(
        terms.map(() => -600),
        terms,
        "<=",
        -12_001,
      ),
    ],
    objectives: [{ sense: "minimize", variable: 30 }],
  });
  const engine = new Engine(model);
  engine.propagate();
  expect(engine.domains.min(30)).toBe(26);
  expect(solveBest(model)).toEqual([26]);
});
