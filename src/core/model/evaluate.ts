/** The meaning of a flat model, on plain numbers. It checks every solver's answers. */
import type { FlatConstraint } from "./constraints.js";
import type { Assignment, FlatModel, FlatVariable } from "./flat-model.js";
import { arithmeticValue, elementHolds, linearHolds, logicHolds } from "./kinds/basic.js";
import { binPackingHolds, cardinalityHolds, countHolds } from "./kinds/counting.js";
import { allDifferentHolds } from "./kinds/distinct.js";
import { regularHolds, tableHolds } from "./kinds/extension.js";
import { lexHolds } from "./kinds/lex.js";
import { realExcess, realFunctionHolds, realLinearHolds, tolerance } from "./kinds/reals.js";
import { circuitHolds, inverseHolds } from "./kinds/routing.js";
import { cumulativeHolds, noOverlapHolds } from "./kinds/scheduling.js";
import { isTrue } from "./literals.js";
import { describeConstraint, describeVariable } from "./names.js";
import { inSteps, type Pausable } from "./pausable.js";
import { contains, inDomain } from "./ranges.js";

type Precision = Pick<FlatModel, "realPrecision">;

/** Whether the constraint holds, whatever its guard says. */
export function holds(constraint: FlatConstraint, values: Assignment, model: Precision): boolean {
  switch (constraint.kind) {
    case "linear":
      return linearHolds(constraint, values);
    case "clause":
    case "xor":
      return logicHolds(constraint, values);
    case "member":
      return contains(constraint.ranges, values[constraint.variable]);
    case "allDifferent":
    case "allDifferentExcept":
      return allDifferentHolds(constraint, values);
    case "element":
      return elementHolds(constraint, values);
    case "times":
    case "divide":
    case "mod":
    case "power":
    case "abs":
    case "min":
    case "max":
    case "nValues":
      return arithmeticValue(constraint, values) === values[constraint.result];
    case "count":
      return countHolds(constraint, values);
    case "globalCardinality":
      return cardinalityHolds(constraint, values);
    case "binPacking":
      return binPackingHolds(constraint, values);
    case "lexLess":
    case "lexLessEq":
      return lexHolds(constraint, values);
    case "table":
      return tableHolds(constraint, values);
    case "regular":
      return regularHolds(constraint, values);
    case "circuit":
    case "subcircuit":
      return circuitHolds(constraint, values);
    case "inverse":
      return inverseHolds(constraint, values);
    case "noOverlap":
    case "noOverlap2d":
      return noOverlapHolds(constraint, values);
    case "cumulative":
      return cumulativeHolds(constraint, values);
    case "custom":
      return Boolean(constraint.holds(constraint.variables.map((variable) => values[variable])));
    case "realLinear":
      return realLinearHolds(constraint, values, model.realPrecision);
    case "realFunction":
      return realFunctionHolds(constraint, values, model.realPrecision);
  }
}

/** Whether the constraint holds together with its guard. */
export function satisfies(
  constraint: FlatConstraint,
  values: Assignment,
  model: Precision,
): boolean {
  const { when, iff } = constraint as { when?: number; iff?: number };
  const guard = when ?? iff;
  if (guard === undefined) return holds(constraint, values, model);
  const expected = isTrue(guard, values);
  if (!expected && iff === undefined) return true;
  if (holds(constraint, values, model) === expected) return true;
  // Where the sides of a real comparison are as good as equal, its guard may take either value.
  return (
    constraint.kind === "realLinear" &&
    Math.abs(realExcess(constraint, values, model.realPrecision)) <= 1
  );
}

type Checked = Pick<FlatModel, "variables" | "constraints" | "posted" | "realPrecision">;

/** Says what is wrong with the assignment, or gives undefined for a solution. */
export function firstViolation(model: Checked, values: Assignment): string | undefined {
  return (
    wrongValue(model, values, 0, model.variables.length) ??
    brokenConstraint(model, values, 0, model.constraints.length)
  );
}

export function* firstViolationInSteps(
  model: Checked,
  values: Assignment,
): Pausable<string | undefined> {
  let found: string | undefined;
  yield* inSteps(
    model.variables.length,
    (from, to) => (found ??= wrongValue(model, values, from, to)),
  );
  yield* inSteps(
    model.constraints.length,
    (from, to) => (found ??= brokenConstraint(model, values, from, to)),
  );
  return found;
}

function wrongValue(
  model: Checked,
  values: Assignment,
  from: number,
  to: number,
): string | undefined {
  for (let id = from; id < to; id++) {
    if (!allows(model.variables[id], values[id], model.realPrecision)) {
      return `${describeVariable(model, id)} cannot be ${values[id]}`;
    }
  }
  return undefined;
}

function brokenConstraint(
  model: Checked,
  values: Assignment,
  from: number,
  to: number,
): string | undefined {
  const { constraints } = model;
  for (let i = from; i < to; i++) {
    if (!satisfies(constraints[i], values, model))
      return `${describeConstraint(model, i)} does not hold`;
  }
  return undefined;
}

function allows(variable: FlatVariable, value: number, precision: number): boolean {
  if (!variable.real) return Number.isInteger(value) && inDomain(variable, value);
  const slack = tolerance(precision, value);
  return Number.isFinite(value) && variable.min - slack <= value && value <= variable.max + slack;
}
