import { ModelBuilder } from "../../model/builder.js";
import type { FlatConstraint } from "../../model/constraints.js";
import type { FlatVariable, PostedConstraint, VariableId } from "../../model/flat-model.js";
import { variableOf } from "../../model/literals.js";
import type { DomainType } from "../enums.js";
import { type Formula, NO_VARIABLE, type Term } from "../expression/nodes.js";

/** A moment that the store can go back to. */
export interface Mark {
  readonly variables: number;
  readonly constraints: number;
  readonly posted: number;
  readonly lowered: number;
  readonly undos: number;
}

const LITERAL_FIELDS = ["literal", "whenTrue", "whenFalse"] as const;

/** The growing arrays of a problem's flat model. Whatever happens after a mark can be undone. */
export class Store {
  readonly variables: FlatVariable[] = [];
  readonly constraints: FlatConstraint[] = [];
  readonly posted: PostedConstraint[] = [];
  /** Of the variables that were given one. */
  readonly domainTypes = new Map<VariableId, DomainType | undefined>();
  /** Shares constants, and the literals of facts such as `x = 3`. */
  builder = this.newBuilder();

  private openMarks = 0;
  private readonly lowered: (Term | Formula)[] = [];
  private readonly undos: (() => void)[] = [];

  /** Every mark must be released, whether or not it is rolled back to. */
  mark(): Mark {
    this.openMarks++;
    return {
      variables: this.variables.length,
      constraints: this.constraints.length,
      posted: this.posted.length,
      lowered: this.lowered.length,
      undos: this.undos.length,
    };
  }

  release(): void {
    if (--this.openMarks > 0) return;
    if (this.lowered.length > 0) this.lowered.length = 0;
    if (this.undos.length > 0) this.undos.length = 0;
  }

  rollBack(mark: Mark): void {
    while (this.undos.length > mark.undos) this.undos.pop()!();
    const kept = this.lowered.splice(mark.lowered).filter((node) => !forget(node, mark.variables));
    for (const node of kept) this.lowered.push(node);
    if (this.variables.length > mark.variables) this.builder = this.newBuilder();
    this.variables.length = mark.variables;
    this.constraints.length = mark.constraints;
    this.posted.length = mark.posted;
  }

  /** Notes that the node now refers to a flat variable. */
  noteLowered(node: Term | Formula): void {
    if (this.openMarks > 0) this.lowered.push(node);
  }

  onRollBack(undo: () => void): void {
    if (this.openMarks > 0) this.undos.push(undo);
  }

  /** Appends to any list of the problem, in a way that can be undone. */
  append<T>(list: T[], item: T): void {
    list.push(item);
    this.onRollBack(() => list.pop());
  }

  /** Swaps in a new entry, since copies of the model share the old one. */
  replace<T>(list: T[], index: number, item: T): void {
    const old = list[index];
    list[index] = item;
    this.onRollBack(() => (list[index] = old));
  }

  private newBuilder(): ModelBuilder {
    return new ModelBuilder(this.variables, (constraint) => this.constraints.push(constraint));
  }
}

/** Drops the node's references to removed variables, and tells whether none is left. */
function forget(node: Term | Formula, variableCount: number): boolean {
  if ("scale" in node) {
    if (node.variable >= variableCount) node.variable = NO_VARIABLE;
    return node.variable === NO_VARIABLE;
  }
  for (const field of LITERAL_FIELDS) {
    const literal = node[field];
    if (literal !== undefined && variableOf(literal) >= variableCount) node[field] = undefined;
  }
  return LITERAL_FIELDS.every((field) => node[field] === undefined);
}
