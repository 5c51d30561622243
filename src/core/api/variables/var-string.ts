import type { FlatOutput } from "../../model/flat-model.js";
import { checkInteger } from "../checks.js";
import type { Constraint } from "../constraints/constraint.js";
import { outOfRange } from "../expression/element.js";
import type { Formula, StringTerm } from "../expression/nodes.js";
import { print } from "../expression/print.js";
import type { Context } from "../state/context.js";
import type { Naming } from "../state/declarations.js";
import type { Domain, StringOperand } from "../types.js";
import { ConstrainedVariable } from "./constrained-variable.js";
import type { Var } from "./var.js";

/** A variable whose value is one of some strings. */
export class VarString extends ConstrainedVariable {
  /** @internal */
  readonly string: StringTerm;

  /** @internal */
  constructor(context: Context, string: StringTerm) {
    super(context);
    this.string = string;
  }

  get kind(): "string" {
    return "string";
  }

  getAllStrings(): string[] {
    return [...this.string.labels];
  }

  /** The position of the value in `getAllStrings()`. */
  getInt(): Var {
    const index = this.context.variable(this.string.index);
    index.name = this.name;
    index.setObject(this.getObject());
    return index;
  }

  /** The string at `index`, or else the variable's own value, once it is bound. */
  getValue(index?: number): string {
    const { labels } = this.string;
    if (index === undefined) this.requireBound();
    const position = checkInteger(index ?? this.getInt().getValue(), "An index");
    if (!(position in labels)) throw outOfRange(position, labels.length);
    return labels[position];
  }

  /** -1 for a string that is not in the domain. */
  getIndex(text: string): number {
    return this.string.labels.indexOf(text);
  }

  isBound(): boolean {
    return this.getInt().isBound();
  }

  getInitialDomain(): string {
    return `[${this.string.labels.join(",")}]`;
  }

  hasSameDomain(other: VarString): boolean {
    const theirs = other.getAllStrings();
    const { labels } = this.string;
    return labels.length === theirs.length && labels.every((label, i) => label === theirs[i]);
  }

  eq(other: StringOperand): Constraint {
    return this.context.relation(this, "=", other);
  }

  ne(other: StringOperand): Constraint {
    return this.context.relation(this, "!=", other);
  }

  in(strings: Domain): Constraint {
    return this.context.membership(this, strings, true);
  }

  notIn(strings: Domain): Constraint {
    return this.context.membership(this, strings, false);
  }

  toSource(): string {
    return print(this.string);
  }

  protected describeDomain(): string {
    const { index, labels } = this.string;
    const ranges = this.context.reading.describe(index).split(",");
    const left = ranges.flatMap((range) => {
      const [from, to = from] = range.split("..").map(Number);
      return labels.slice(from, to + 1);
    });
    return left.join(",");
  }

  /** @internal */
  protected definedWhere(): Formula | undefined {
    return this.string.index.defined;
  }

  /** @internal */
  protected output(naming: Naming, oldName: string | undefined): FlatOutput {
    const { index, labels } = this.string;
    const variable = this.context.declarations.reveal(index, naming, oldName);
    return { kind: "label", variable, labels };
  }
}
