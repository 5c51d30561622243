import type { ModelBuilder } from "./builder.js";
import { Conditions } from "./conditions.js";
import type { FlatConstraint } from "./constraints.js";
import { decomposeBinPacking, decomposeCardinality, decomposeCount } from "./kinds/counting.js";
import { decomposeAllDifferent, decomposeNValues } from "./kinds/distinct.js";
import { decomposeRegular, decomposeTable } from "./kinds/extension.js";
import { decomposeLex } from "./kinds/lex.js";
import { decomposeCircuit, decomposeInverse } from "./kinds/routing.js";
import { decomposeCumulative, decomposeNoOverlap, implyCumulatives } from "./kinds/scheduling.js";
import { type Pausable, withoutPauses } from "./pausable.js";

type Decomposition<Kind> = (
  constraint: FlatConstraint & { kind: Kind },
  conditions: Conditions,
) => Pausable;

/** Every kind is listed, so that a new one must say whether it decomposes. */
const DECOMPOSITIONS: { [Kind in FlatConstraint["kind"]]: Decomposition<Kind> | undefined } = {
  allDifferent: decomposeAllDifferent,
  allDifferentExcept: decomposeAllDifferent,
  nValues: decomposeNValues,
  count: decomposeCount,
  globalCardinality: decomposeCardinality,
  binPacking: decomposeBinPacking,
  lexLess: decomposeLex,
  lexLessEq: decomposeLex,
  table: decomposeTable,
  regular: decomposeRegular,
  circuit: decomposeCircuit,
  subcircuit: decomposeCircuit,
  inverse: decomposeInverse,
  noOverlap: decomposeNoOverlap,
  noOverlap2d: decomposeNoOverlap,
  cumulative: decomposeCumulative,
  linear: undefined,
  clause: undefined,
  xor: undefined,
  member: undefined,
  times: undefined,
  divide: undefined,
  mod: undefined,
  power: undefined,
  abs: undefined,
  min: undefined,
  max: undefined,
  element: undefined,
  custom: undefined,
  realLinear: undefined,
  realFunction: undefined,
};

/**
 * Emits simpler constraints that allow the same values of the original variables. Their size does
 * not depend on the width of a domain. Two globals may be among them: circuits use allDifferent, and
 * noOverlap2d adds a cumulative for each axis unless `impliedGlobals` is false.
 */
export function* decomposition(
  constraint: FlatConstraint,
  builder: ModelBuilder,
  { impliedGlobals = true } = {},
): Pausable {
  const state = DECOMPOSITIONS[constraint.kind] as Decomposition<string> | undefined;
  if (!state) throw new TypeError(`A ${constraint.kind} constraint does not decompose.`);
  const conditions = new Conditions(builder, constraint);
  yield* state(constraint, conditions);
  if (impliedGlobals && constraint.kind === "noOverlap2d") implyCumulatives(constraint, conditions);
  conditions.finish();
}

/** The same, in one go. */
export function decompose(...given: Parameters<typeof decomposition>): void {
  withoutPauses(decomposition(...given));
}
