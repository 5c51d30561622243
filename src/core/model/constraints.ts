/**
 * The kinds of flat constraint. Indices, nodes and bins count from 0, and each kind means what the
 * function of that name means in docs/language.md. Operands are integer variables unless stated.
 */
import type { Literal, Ranges, VariableId } from "./flat-model.js";

type Variables = readonly VariableId[];

interface Traced {
  /**
   * The index in `FlatModel.posted` of the user's constraint that this one enforces. Without it,
   * this only defines helper variables, and excludes no values of the others.
   */
  readonly id?: number;
}

/** A relation may be guarded by `when` (the literal implies it) or by `iff`, never by both. */
interface Guarded extends Traced {
  readonly when?: Literal;
  readonly iff?: Literal;
}

interface Levelled {
  /** Asks for every value without a support to be removed. It does not change the solutions. */
  readonly level?: "DOMAIN";
}

/** The sum of `|coefficient| * largest |value|`, plus `|constant|`, is at most 2^53 - 1. */
export interface Linear extends Guarded, Levelled {
  readonly kind: "linear";
  readonly coefficients: readonly number[];
  readonly variables: Variables;
  readonly relation: "<=" | "=" | "!=";
  readonly constant: number;
}

/** A clause needs one true literal or more; xor needs an odd number. */
export interface Logic extends Guarded {
  readonly kind: "clause" | "xor";
  readonly literals: readonly Literal[];
}

export interface Member extends Guarded {
  readonly kind: "member";
  readonly variable: VariableId;
  readonly ranges: Ranges;
}

export interface AllDifferent extends Guarded {
  readonly kind: "allDifferent";
  readonly variables: Variables;
  /** Without it, the engine chooses. */
  readonly level?: "VALUE" | "BOUND" | "DOMAIN";
}

export interface AllDifferentExcept extends Guarded {
  readonly kind: "allDifferentExcept";
  readonly variables: Variables;
  readonly except: VariableId;
}

/** `values[i]` occurs from `mins[i]` to `maxs[i]` times. For exact counts the two are the same. */
export interface GlobalCardinality extends Guarded, Levelled {
  readonly kind: "globalCardinality";
  readonly variables: Variables;
  readonly values: readonly number[];
  readonly mins: Variables;
  readonly maxs: Variables;
}

export interface BinPacking extends Guarded {
  readonly kind: "binPacking";
  readonly bins: Variables;
  readonly sizes: Variables;
  readonly loads: Variables;
}

export interface Lex extends Guarded {
  readonly kind: "lexLess" | "lexLessEq";
  readonly left: Variables;
  readonly right: Variables;
}

export interface Table extends Guarded {
  readonly kind: "table";
  readonly variables: Variables;
  readonly rows: readonly (readonly number[])[];
}

export interface Regular extends Guarded {
  readonly kind: "regular";
  readonly variables: Variables;
  readonly transitions: readonly (readonly [from: number, value: number, to: number])[];
  readonly start: number;
  readonly accepting: readonly number[];
}

export interface Circuit extends Guarded {
  readonly kind: "circuit" | "subcircuit";
  readonly next: Variables;
}

export interface Inverse extends Guarded {
  readonly kind: "inverse";
  readonly forward: Variables;
  readonly backward: Variables;
}

/** Here and below, an absent task is ignored altogether, even if its sizes are negative. */
export interface NoOverlap extends Guarded {
  readonly kind: "noOverlap";
  readonly starts: Variables;
  readonly durations: Variables;
  readonly present?: readonly Literal[];
}

export interface Cumulative extends Guarded {
  readonly kind: "cumulative";
  readonly starts: Variables;
  readonly durations: Variables;
  readonly demands: Variables;
  readonly capacity: VariableId;
  readonly present?: readonly Literal[];
}

export interface NoOverlap2d extends Guarded {
  readonly kind: "noOverlap2d";
  readonly xs: Variables;
  readonly ys: Variables;
  readonly widths: Variables;
  readonly heights: Variables;
  readonly present?: readonly Literal[];
}

/** What a user's propagation function sees. Positions are those of `Custom.variables`. */
export interface CustomDomains {
  min(position: number): number;
  max(position: number): number;
  contains(position: number, value: number): boolean;
  /** These three give false once a domain is empty. */
  setMin(position: number, value: number): boolean;
  setMax(position: number, value: number): boolean;
  remove(position: number, value: number): boolean;
}

/** The user's own JavaScript. A model that holds one cannot be serialised. */
export interface Custom extends Guarded {
  readonly kind: "custom";
  readonly variables: Variables;
  readonly holds: (values: readonly number[]) => boolean;
  /** Narrows the domains, or gives false if no solution is left. */
  readonly propagate?: (domains: CustomDomains) => boolean | void;
}

/** Over reals and integers alike, with any finite coefficients, within `realPrecision`. */
export interface RealLinear extends Guarded {
  readonly kind: "realLinear";
  readonly coefficients: readonly number[];
  readonly variables: Variables;
  readonly relation: "<" | "<=" | "=" | "!=";
  readonly constant: number;
}

/**
 * `result = kind(operands)`, and false where that is undefined (a zero divisor, a negative
 * exponent). `divide` truncates and `mod` takes the dividend's sign.
 */
export interface Arithmetic extends Traced, Levelled {
  readonly kind: "times" | "divide" | "mod" | "power" | "abs" | "min" | "max" | "nValues";
  readonly operands: Variables;
  readonly result: VariableId;
}

/** `result = items[index]`, and false where the index is out of range. */
export interface Element extends Traced, Levelled {
  readonly kind: "element";
  readonly index: VariableId;
  readonly items: Variables;
  readonly result: VariableId;
}

export interface Count extends Traced, Levelled {
  readonly kind: "count";
  readonly variables: Variables;
  readonly value: VariableId;
  readonly result: VariableId;
}

/** `result = operation(operands)` over reals and integers alike, and false where undefined. */
export interface RealFunction extends Traced {
  readonly kind: "realFunction";
  readonly operation:
    | "times"
    | "divide"
    | "power"
    | "abs"
    | "min"
    | "max"
    | "sqrt"
    | "exp"
    | "ln"
    | "sin"
    | "cos"
    | "atan";
  readonly operands: Variables;
  readonly result: VariableId;
}

export type Relation =
  | Linear
  | Logic
  | Member
  | AllDifferent
  | AllDifferentExcept
  | GlobalCardinality
  | BinPacking
  | Lex
  | Table
  | Regular
  | Circuit
  | Inverse
  | NoOverlap
  | Cumulative
  | NoOverlap2d
  | Custom
  | RealLinear;

/** Takes no guard. To negate or reify one, compare its result. */
export type FunctionConstraint = Arithmetic | Element | Count | RealFunction;

export type FlatConstraint = Relation | FunctionConstraint;
