/** The shape of each kind of flat constraint, for `parseFlatModel`. */
import { magnitude } from "./bounds.js";
import type { FlatConstraint, Linear, RealFunction } from "./constraints.js";
import type { FlatVariable } from "./flat-model.js";
import { variableOf } from "./literals.js";
import { isFunction } from "./operands.js";
import {
  arrayOf,
  byKind,
  checked,
  type Fields,
  finite,
  integer,
  numberWhere,
  oneOf,
  optional,
  type Reader,
} from "./shapes.js";

export const ranges = checked(arrayOf(integer), (ends) => {
  const inOrder = ends.every((end, i) => i === 0 || end >= ends[i - 1] + (i % 2 === 1 ? 0 : 2));
  return !(inOrder && ends.length % 2 === 0) && "should be sorted ranges with gaps between them";
});

export interface References {
  readonly anyVariable: Reader<number>;
  readonly variable: Reader<number>;
  readonly literal: Reader<number>;
}

export function referencesTo(variables: readonly FlatVariable[]): References {
  const exists = (id: number): boolean => variables[id] !== undefined;
  const isInteger = (id: number): boolean => exists(id) && !variables[id].real;
  const isBoolean = (id: number): boolean =>
    isInteger(id) && variables[id].min >= 0 && variables[id].max <= 1;
  return {
    anyVariable: numberWhere("the index of a variable", exists),
    variable: numberWhere("the index of an integer variable", isInteger),
    literal: numberWhere(
      "a literal of a variable over 0..1",
      (literal) => literal === (literal | 0) && isBoolean(variableOf(literal)),
    ),
  };
}

/** How many operands each function takes; `min` and `max` take one or more. */
const ARITIES: Record<RealFunction["operation"] | "mod", number | undefined> = {
  times: 2,
  divide: 2,
  mod: 2,
  power: 2,
  abs: 1,
  sqrt: 1,
  exp: 1,
  ln: 1,
  sin: 1,
  cos: 1,
  atan: 1,
  min: undefined,
  max: undefined,
};

export function constraintReader(
  domains: readonly FlatVariable[],
  postedCount: number,
): Reader<FlatConstraint> {
  const { anyVariable, variable, literal } = referencesTo(domains);
  const variables = arrayOf(variable);
  const integers = arrayOf(integer);
  const isPosted = (id: number): boolean => Number.isInteger(id) && id >= 0 && id < postedCount;
  const id = optional(numberWhere("the index of a posted constraint", isPosted));
  const relation = (fields: Fields): Fields => ({
    ...fields,
    when: optional(literal),
    iff: optional(literal),
    id,
  });
  const logic = relation({ literals: arrayOf(literal) });
  const lex = relation({ left: variables, right: variables });
  const tour = relation({ next: variables });
  const present = optional(arrayOf(literal));
  const tasks = { starts: variables, durations: variables, present };
  const level = optional(oneOf(["DOMAIN"]));
  const computed = { result: variable, level, id };
  const arithmetic = { operands: variables, ...computed };

  const kinds: Record<Exclude<FlatConstraint["kind"], "custom">, Fields> = {
    linear: relation({
      coefficients: integers,
      variables,
      relation: oneOf(["<=", "=", "!="]),
      constant: integer,
      level,
    }),
    realLinear: relation({
      coefficients: arrayOf(finite),
      variables: arrayOf(anyVariable),
      relation: oneOf(["<", "<=", "=", "!="]),
      constant: finite,
    }),
    clause: logic,
    xor: logic,
    member: relation({ variable, ranges }),
    allDifferent: relation({ variables, level: optional(oneOf(["VALUE", "BOUND", "DOMAIN"])) }),
    allDifferentExcept: relation({ variables, except: variable }),
    globalCardinality: relation({
      variables,
      values: integers,
      mins: variables,
      maxs: variables,
      level,
    }),
    binPacking: relation({ bins: variables, sizes: variables, loads: variables }),
    lexLess: lex,
    lexLessEq: lex,
    table: relation({ variables, rows: arrayOf(integers) }),
    regular: relation({
      variables,
      transitions: arrayOf(arrayOf(integer, 3)),
      start: integer,
      accepting: integers,
    }),
    circuit: tour,
    subcircuit: tour,
    inverse: relation({ forward: variables, backward: variables }),
    noOverlap: relation(tasks),
    cumulative: relation({ ...tasks, demands: variables, capacity: variable }),
    noOverlap2d: relation({
      xs: variables,
      ys: variables,
      widths: variables,
      heights: variables,
      present,
    }),
    times: arithmetic,
    divide: arithmetic,
    mod: arithmetic,
    power: arithmetic,
    abs: arithmetic,
    min: arithmetic,
    max: arithmetic,
    nValues: arithmetic,
    element: { index: variable, items: variables, ...computed },
    count: { variables, value: variable, ...computed },
    realFunction: {
      operation: oneOf(Object.keys(ARITIES).filter((operation) => operation !== "mod")),
      operands: arrayOf(anyVariable),
      result: anyVariable,
      id,
    },
  };
  return checked(byKind<FlatConstraint>(kinds), (constraint) => faultOf(constraint, domains));
}

function faultOf(constraint: FlatConstraint, domains: readonly FlatVariable[]): string | false {
  if (!isFunction(constraint) && constraint.when !== undefined && constraint.iff !== undefined) {
    return 'has both "when" and "iff"';
  }
  const arrays = parallelArrays(constraint);
  if (arrays.some((array) => array && array.length !== arrays[0]!.length)) {
    return "has arrays that belong together but differ in length";
  }
  if (constraint.kind === "linear" && !staysExact(constraint, domains)) {
    return "has a sum that may pass 2^53";
  }
  if (!("operands" in constraint) || constraint.kind === "nValues") return false;
  const name = constraint.kind === "realFunction" ? constraint.operation : constraint.kind;
  const count = constraint.operands.length;
  return count !== (ARITIES[name] ?? Math.max(count, 1)) && `gives ${name} ${count} operands`;
}

function parallelArrays(c: FlatConstraint): (readonly number[] | undefined)[] {
  switch (c.kind) {
    case "linear":
    case "realLinear":
      return [c.variables, c.coefficients];
    case "globalCardinality":
      return [c.values, c.mins, c.maxs];
    case "binPacking":
      return [c.bins, c.sizes];
    case "table":
      return [c.variables, ...c.rows];
    case "inverse":
      return [c.forward, c.backward];
    case "noOverlap":
      return [c.starts, c.durations, c.present];
    case "cumulative":
      return [c.starts, c.durations, c.demands, c.present];
    case "noOverlap2d":
      return [c.xs, c.ys, c.widths, c.heights, c.present];
    default:
      return [];
  }
}

function staysExact(linear: Linear, domains: readonly FlatVariable[]): boolean {
  const reach = linear.variables.reduce(
    (sum, variable, i) => sum + Math.abs(linear.coefficients[i]) * magnitude(domains[variable]),
    Math.abs(linear.constant),
  );
  return reach <= Number.MAX_SAFE_INTEGER;
}
