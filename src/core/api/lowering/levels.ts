/** What consistency levels and domain types make of flat constraints. None changes the solutions. */
import type { FlatConstraint, Linear } from "../../model/constraints.js";
import { guardOf, isFunction, variablesOf } from "../../model/operands.js";
import { rangesOf, size } from "../../model/ranges.js";
import type { ConsistencyLevel } from "../enums.js";
import type { Store } from "./store.js";

/** A sparse variable asks for domain consistency only where that is cheap: up to this many tuples. */
const MOST_SPARSE_TUPLES = 256;

/** The constraints that stand for this one. Without a level, its variables' types choose one. */
export function atLevel(
  store: Store,
  constraint: FlatConstraint,
  given: ConsistencyLevel | undefined,
): FlatConstraint[] {
  const { kind } = constraint;
  const hasLevels =
    kind === "linear"
      ? constraint.relation !== "<="
      : kind === "globalCardinality" || (isFunction(constraint) && kind !== "realFunction");
  const level = hasLevels && (given ?? levelByTypes(store, constraint));
  if (level === "DOMAIN") return [{ ...constraint, level } as FlatConstraint];
  const splits = level === "BOUND" && kind === "linear" && constraint.id !== undefined;
  return splits ? asInequalities(store, constraint) : [constraint];
}

function levelByTypes(store: Store, constraint: FlatConstraint): ConsistencyLevel | undefined {
  const variables = variablesOf(constraint);
  // A value that is taken from one variable by name is gone, whatever its type.
  if (variables.length < 2) return undefined;
  const types = variables.map((variable) => store.domainTypes.get(variable));
  if (types.includes("DOMAIN_MIN_MAX")) return "BOUND";
  const isPlain = guardOf(constraint) === undefined && (constraint as Linear).relation !== "!=";
  if (!isPlain || !types.includes("DOMAIN_SPARSE")) return undefined;
  const sizes = variables.map((variable) => size(rangesOf(store.variables[variable])));
  // The widest one follows from the others.
  sizes.sort((a, b) => a - b).pop();
  return sizes.reduce((a, b) => a * b, 1) <= MOST_SPARSE_TUPLES ? "DOMAIN" : undefined;
}

/** Inequalities move bounds, and make no holes. */
function asInequalities(store: Store, linear: Linear): Linear[] {
  const { coefficients, constant, relation, when, iff } = linear;
  if (iff !== undefined || (relation === "!=" && when !== undefined)) return [linear];
  const below: Linear = { ...linear, relation: "<=" };
  const above = { ...below, coefficients: coefficients.map((c) => 0 - c), constant: 0 - constant };
  if (relation === "=") return [below, above];
  const isBelow = store.builder.boolean();
  return [
    { ...below, constant: constant - 1, when: isBelow },
    { ...above, constant: -constant - 1, when: ~isBelow },
  ];
}
