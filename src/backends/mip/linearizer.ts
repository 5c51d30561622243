import { ModelBuilder } from "../../core/model/builder.js";
import type { FlatConstraint, Linear, Logic, RealLinear } from "../../core/model/constraints.js";
import { decompose } from "../../core/model/decompose.js";
import type { FlatModel, Literal } from "../../core/model/flat-model.js";
import { tolerance } from "../../core/model/kinds/reals.js";
import { describeConstraint, describeVariable } from "../../core/model/names.js";
import { complement } from "../../core/model/ranges.js";
import { checkHelperCount, refuseCustom } from "../errors.js";
import { Functions } from "./functions.js";
import { negated, Rows, sumOf, terms } from "./rows.js";
import { Segments } from "./segments.js";

/** Turns flat constraints into rows over the model's variables and helpers of its own. */
export class Linearizer {
  readonly builder: ModelBuilder;
  readonly rows: Rows;
  private readonly segments: Segments;
  private readonly functions: Functions;

  constructor(
    private readonly model: FlatModel,
    /** The index of a constraint that needs no row. */
    private readonly skipped: number | undefined,
    largestCoefficient?: number,
  ) {
    this.builder = new ModelBuilder(model.variables.slice(), (constraint) => this.add(constraint));
    this.rows = new Rows(this.builder, linearEntries(model, skipped), largestCoefficient);
    this.segments = new Segments(this.builder, this.rows);
    this.functions = new Functions(this.builder, this.rows);
  }

  /** Adds every domain, and every constraint but the skipped one. */
  addModel(): void {
    const { model, rows, segments, skipped } = this;
    model.constraints.forEach((constraint, index) => {
      rows.source = index;
      if (index !== skipped) this.add(constraint);
    });
    rows.source = -1;
    model.variables.forEach(({ ranges }, variable) => {
      if (ranges) segments.add({ kind: "member", variable, ranges });
    });
    segments.finish();
    if (rows.upper.length === 0) rows.addTrivial(true);
    rows.domains.update();
  }

  /** What is being translated just now, in the user's terms. */
  subject(): string {
    const { model, rows, segments } = this;
    if (rows.source >= 0) return describeConstraint(model, rows.source);
    if (segments.current === undefined) return "the objective";
    return `the domain of ${describeVariable(model, segments.current)}`;
  }

  private add(constraint: FlatConstraint): void {
    checkHelperCount(this.builder.variables.length - this.model.variables.length);
    switch (constraint.kind) {
      case "linear":
        return this.linear(constraint);
      case "realLinear":
        return this.comparison(
          constraint,
          tolerance(this.model.realPrecision, constraint.constant),
        );
      case "clause":
        return this.clause(constraint);
      case "xor":
        return this.xor(constraint);
      case "member":
        return this.segments.add(constraint);
      case "element":
        return this.functions.element(constraint);
      case "times":
      case "divide":
      case "mod":
      case "power":
      case "abs":
      case "min":
      case "max":
      case "realFunction":
        return this.functions.add(constraint);
      case "custom":
        return refuseCustom();
      default:
        return decompose(constraint, this.builder, { impliedGlobals: false });
    }
  }

  private linear(linear: Linear): void {
    const { variables, coefficients, relation, constant, when, iff } = linear;
    const isPlain = relation === "<=" || (relation === "=" && iff === undefined);
    const [variable] = variables;
    if (isPlain || variables.length !== 1 || Math.abs(coefficients[0]) !== 1) {
      return this.comparison(linear, 1);
    }
    const { min, max } = this.builder.variables[variable];
    const value = constant * coefficients[0] + 0;
    const ranges = relation === "=" ? [value, value] : complement([value, value], min, max);
    this.segments.add({ kind: "member", variable, ranges, when, iff });
  }

  /** `step` is the least by which two sides can differ. */
  private comparison(comparison: Linear | RealLinear, step: number): void {
    const { builder, rows } = this;
    const { constant, relation, when, iff } = comparison;
    const below = (by: number, guard?: Literal): void =>
      rows.add(comparison, "<=", constant - by, guard);
    const above = (by: number, guard?: Literal): void =>
      rows.add(negated(comparison), "<=", -constant - by, guard);
    const equal = (guard?: Literal): void => rows.add(comparison, "=", constant, guard);
    const unequal = (guard?: Literal): void => {
      const less = builder.boolean();
      const more = guard === undefined ? ~less : builder.boolean();
      if (guard !== undefined) rows.add(sumOf([less, more, ~guard]), "=", 1);
      below(step, less);
      above(step, more);
    };

    const guard = when ?? iff;
    if (relation === "=") equal(guard);
    else if (relation === "!=") unequal(guard);
    else below(relation === "<" ? step : 0, guard);
    if (iff === undefined) return;
    if (relation === "=") unequal(~iff);
    else if (relation === "!=") equal(~iff);
    else above(relation === "<" ? 0 : step, ~iff);
  }

  private clause({ literals, when, iff }: Logic): void {
    const guard = when ?? iff;
    this.rows.add(sumOf(guard === undefined ? literals : [...literals, ~guard], -1), "<=", -1);
    if (iff === undefined) return;
    for (const literal of literals) this.rows.add(sumOf([literal, ~iff]), "<=", 1);
  }

  /** The count of true literals is twice something, plus the parity. */
  private xor({ literals, when, iff }: Logic): void {
    const { builder, rows } = this;
    const odd = iff ?? (when === undefined ? builder.truth(true) : builder.boolean());
    const pairs = builder.integer(0, literals.length >> 1);
    const ones = literals.map((literal) => [1, literal] as const);
    rows.add(terms([...ones, [-2, pairs], [-1, odd]]), "=", 0);
    if (when !== undefined) rows.add(sumOf([when, ~odd]), "<=", 1);
  }
}

/** How many entries the matrix has if the model is plainly linear. */
function linearEntries({ constraints }: FlatModel, skipped: number | undefined): number {
  return constraints.reduce(
    (count, constraint, index) =>
      count + ("coefficients" in constraint && index !== skipped ? constraint.variables.length : 0),
    0,
  );
}
