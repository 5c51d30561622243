import type { FlatConstraint, Relation } from "../../model/constraints.js";
import type { Literal, VariableId } from "../../model/flat-model.js";
import type { ConsistencyLevel } from "../enums.js";
import type { Formula, Term } from "../expression/nodes.js";
import { FormulaLowering } from "./formulas.js";
import { atLevel } from "./levels.js";
import { Linearizer } from "./linearizer.js";
import type { Store } from "./store.js";
import { TermLowering } from "./terms.js";

/** When a relation must hold, and for which posted constraint. Without `id` it is a definition. */
export interface Guard {
  readonly when?: Literal;
  readonly iff?: Literal;
  readonly id?: number;
}

/** A node with more leaves than this gets a variable of its own once it has been opened often. */
export const WIDE = 64;
export const OFTEN = 8;

/**
 * Turns terms and formulas into flat constraints. A helper variable is made at once, from the
 * node's bounds, and its definition joins an agenda, so no depth of nesting uses the call stack.
 */
export class Lowering {
  readonly terms = new TermLowering(this);
  readonly formulas = new FormulaLowering(this);
  readonly linear = new Linearizer(this);
  /** What the constraint being posted makes true, whatever else holds. */
  readonly asserted = new Set<Formula>();
  /** Of the constraint being posted, and of the terms that it uses. */
  level: ConsistencyLevel | undefined;

  private readonly agenda: (() => void)[] = [];
  private readonly emitted: FlatConstraint[] = [];

  constructor(readonly store: Store) {}

  post(formula: Formula, id: number, level?: ConsistencyLevel): void {
    this.level = level;
    this.run(() => this.formulas.post(formula, id));
  }

  /** The variable that holds the term's raw value. Asking restricts nothing. */
  variableOf(term: Term): VariableId {
    return term.variable >= 0 ? term.variable : this.run(() => this.terms.variableOf(term));
  }

  literalOf(formula: Formula): Literal {
    return this.run(() => this.formulas.literalOf(formula));
  }

  later(job: () => void): void {
    this.agenda.push(job);
  }

  emit(constraint: FlatConstraint, id: number | undefined): void {
    if (id !== undefined) (constraint as { id?: number }).id = id;
    const { emitted, level, store } = this;
    if (level || store.domainTypes.size > 0) emitted.push(...atLevel(store, constraint, level));
    else emitted.push(constraint);
  }

  /** The relation is new, or is known to hold or to fail. */
  emitGuarded(relation: Relation | boolean, { when, iff, id }: Guard): void {
    if (typeof relation === "boolean") {
      if (iff !== undefined) this.emit({ kind: "clause", literals: [relation ? iff : ~iff] }, id);
      else if (!relation) {
        this.emit({ kind: "clause", literals: when === undefined ? [] : [~when] }, id);
      }
      return;
    }
    if (when !== undefined) (relation as { when?: Literal }).when = when;
    if (iff !== undefined) (relation as { iff?: Literal }).iff = iff;
    this.emit(relation, id);
  }

  /** The caller rolls the store back if this throws. */
  private run<T>(start: () => T): T {
    const { agenda, emitted, store } = this;
    try {
      const result = start();
      while (agenda.length > 0) agenda.pop()!();
      // Reversed, definitions come before their uses, and siblings in the order they were written.
      while (emitted.length > 0) store.constraints.push(emitted.pop()!);
      return result;
    } catch (error) {
      agenda.length = emitted.length = 0;
      this.linear.reset();
      throw error;
    } finally {
      if (this.asserted.size > 0) this.asserted.clear();
      this.terms.endOfRun();
      this.level = undefined;
    }
  }
}
