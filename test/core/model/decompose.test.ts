import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ModelBuilder } from "../../../src/core/model/builder.js";
import type { FlatConstraint } from "../../../src/core/model/constraints.js";
import { decompose } from "../../../src/core/model/decompose.js";
import { satisfies } from "../../../src/core/model/evaluate.js";
import type { FlatModel } from "../../../src/core/model/flat-model.js";
import { isFunction, variablesOf } from "../../../src/core/model/operands.js";
import { rangesOf, valuesOf } from "../../../src/core/model/ranges.js";
import { parseFlatModel } from "../../../src/core/model/validate.js";
import { allSolutions } from "../../support/brute-force.js";
import { flatModel } from "../../support/flat-models.js";
import { INTEGER_KINDS, modelFromSeed, randomModel } from "../../support/random-model.js";

const PRIMITIVES = "linear clause xor member times divide mod power abs min max element custom";
const GLOBALS = INTEGER_KINDS.filter((kind) => !PRIMITIVES.split(" ").includes(kind));

function decomposed(model: FlatModel): FlatModel {
  const variables = [...model.variables];
  const constraints: FlatConstraint[] = [];
  const builder = new ModelBuilder(variables, (constraint) => {
    if (GLOBALS.includes(constraint.kind)) decompose(constraint, builder);
    else constraints.push(constraint);
  });
  model.constraints.forEach(builder.emit);
  return { ...model, variables, constraints };
}

/** Counts, up to `limit`, the ways to give the helpers values once the first variables have theirs. */
function completionCounter(model: FlatModel, limit: number) {
  const watching = model.variables.map((): FlatConstraint[] => []);
  const scopes = new Map(model.constraints.map((c) => [c, [...new Set(variablesOf(c))]]));
  for (const [constraint, scope] of scopes) for (const id of scope) watching[id].push(constraint);

  const count = (values: (number | undefined)[]): number => {
    const ready = (c: FlatConstraint) => scopes.get(c)!.every((id) => values[id] !== undefined);
    const fine = (c: FlatConstraint) => !ready(c) || satisfies(c, values as number[], model);
    const candidates = (id: number) => {
      const { min, max } = model.variables[id];
      const known = values.flatMap((value) => (value! >= min && value! <= max ? [value!] : []));
      // A wide helper only ever copies another variable, or is 0.
      const domain = max - min > 99 ? [0, ...known] : valuesOf(rangesOf(model.variables[id]));
      const kept = [...new Set(domain)].filter((value) => {
        values[id] = value;
        return watching[id].every(fine);
      });
      values[id] = undefined;
      return kept;
    };
    let branch: [number, number[]] | undefined;
    for (let forced = true; forced;) {
      [forced, branch] = [false, undefined];
      for (let id = 0; id < values.length; id++) {
        if (values[id] !== undefined) continue;
        const left = candidates(id);
        if (left.length === 0) return 0;
        if (left.length === 1) [values[id], forced] = [left[0], true];
        else if (!branch || left.length > branch[1].length) branch = [id, left];
      }
    }
    if (!branch) return Number(model.constraints.every(fine));
    let found = 0;
    for (const value of branch[1]) {
      if (found < limit) found += count(values.with(branch[0], value));
    }
    return Math.min(found, limit);
  };
  return (first: number[]) => count(model.variables.map((_, id) => first[id]));
}

function expectEquivalent(model: FlatModel, samples = 12) {
  const simpler = parseFlatModel(decomposed(model));
  const [constraint] = model.constraints;
  const isExact = isFunction(constraint) || constraint.iff !== undefined;
  const complete = completionCounter(simpler, isExact ? 2 : 1);
  const definitions = simpler.constraints.filter(({ id }) => id === undefined);
  const completeHelpers = completionCounter({ ...simpler, constraints: definitions }, 1);

  const assignments = allSolutions({ ...model, constraints: [] });
  for (const isSolution of [true, false]) {
    const all = assignments.filter((values) => satisfies(constraint, values, model) === isSolution);
    const stride = Math.ceil(all.length / samples) | 1;
    for (const values of all.filter((_, i) => i % stride === 0)) {
      expect(complete(values), `at ${values}`).toBe(Number(isSolution));
      if (!isSolution) expect(completeHelpers(values), `helpers at ${values}`).toBe(1);
    }
  }
}

const runs = Number(process.env.CSP331_RUNS ?? 30);

describe.each(["none", "when", "iff"] as const)("with guard %s", (guard) => {
  test.each(GLOBALS)("%s decomposes into the same relation", (kind) => {
    const models = randomModel({ kinds: [kind], guards: [guard], constraints: 1, domainSize: 4 });
    const property = fc.property(models, (model) => {
      if (model.constraints.length > 0) expectEquivalent(model);
    });
    fc.assert(property, { seed: 331, numRuns: runs });
  });

  test.each(["circuit", "subcircuit"] as const)("%s is right on every graph of 4 nodes", (kind) => {
    const variables = [0, 1, 2, 3].map(() => ({ min: 0, max: 3 })).concat({ min: 0, max: 1 });
    const constraint = { kind, next: [0, 1, 2, 3], id: 0, ...(guard !== "none" && { [guard]: 4 }) };
    expectEquivalent(flatModel({ variables, constraints: [constraint], posted: [{}] }), Infinity);
  });

  test.each(GLOBALS)("%s is no larger on domains 10^9 wide than on 10^4", (kind) => {
    const model = modelFromSeed(5, { kinds: [kind], guards: [guard], large: 0 });
    const sizeAt = (max: number) => {
      const variables = model.variables.map((variable) =>
        variable.name?.startsWith("x") ? { min: -max, max } : variable,
      );
      return decomposed({ ...model, variables }).constraints.length;
    };
    expect(sizeAt(1e9)).toBe(sizeAt(1e4));
  });
});

test.each(["allDifferent", "allDifferentExcept", "nValues"] as const)(
  "%s is right on domains too large for a literal per value",
  (kind) => {
    const variables = [0, 1, 2].map(() => ({ min: -1, max: 14 })).concat({ min: 0, max: 1 });
    const forms = {
      allDifferent: [{ variables: [0, 1, 2] }, { variables: [0, 1, 0] }],
      allDifferentExcept: [{ variables: [0, 1], except: 2 }],
      nValues: [{ operands: [0, 1, 0], result: 2 }],
    };
    for (const form of forms[kind]) {
      for (const guard of kind === "nValues" ? [{}] : [{}, { when: 3 }, { iff: ~3 }]) {
        const constraints = [{ kind, ...form, ...guard, id: 0 } as FlatConstraint];
        expectEquivalent(flatModel({ variables, constraints, posted: [{}] }), 300);
      }
    }
  },
);
