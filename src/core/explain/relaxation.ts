import type { Fact, Search } from "../engine/contract.js";
import { Engine } from "../engine/engine.js";
import { ModelBuilder, remember } from "../model/builder.js";
import type { FlatConstraint } from "../model/constraints.js";
import type { FlatModel, FlatVariable, VariableId } from "../model/flat-model.js";
import { isPausePoint, type Pausable } from "../model/pausable.js";
import { emitSwitched } from "./switches.js";

/** Posted constraints, by id. */
export interface ConstraintSet {
  readonly ids: readonly number[];
  /** False if the budget ran out before that was proven. */
  readonly minimal: boolean;
}

/** A model in which each posted constraint can be dropped, and one engine to ask about it. */
export class Relaxation {
  /** By posted id, the 0..1 variable that is 1 when the constraint need not hold. */
  readonly dropped = new Map<number, VariableId>();
  /** Adds to the model for good. */
  readonly builder: ModelBuilder;
  private readonly engine: Engine;

  private constructor(model: FlatModel, seed: number | undefined) {
    const variables: FlatVariable[] = model.variables.slice();
    const constraints: FlatConstraint[] = [];
    this.builder = new ModelBuilder(variables, (constraint) => constraints.push(constraint));
    // Without learning, a failure would be blamed on every assumption.
    const options = { seed, reusable: true, learning: "on" } as const;
    this.engine = new Engine({ ...model, variables, constraints, objectives: [] }, options);
  }

  static *of(model: FlatModel, seed: number | undefined): Pausable<Relaxation> {
    const relaxation = new Relaxation(model, seed);
    const { builder, dropped } = relaxation;
    for (const [index, constraint] of model.constraints.entries()) {
      const id = hardId(model, constraint);
      if (id === undefined) builder.emit(constraint);
      else {
        const variable = remember(dropped, id, () => builder.boolean());
        emitSwitched(builder, constraint, variable);
      }
      if (isPausePoint(index)) yield;
    }
    return relaxation;
  }

  search(assumptions: readonly Fact[], failureLimit?: number): Search {
    return this.engine.search({ goal: "one", freeSearch: true, assumptions, failureLimit });
  }

  /** The assumption that a constraint holds. */
  kept(id: number): Fact {
    return { variable: this.dropped.get(id)!, relation: "<=", value: 0 };
  }

  /** Keeps or drops a constraint in every later search. */
  settle(id: number, isKept: boolean): void {
    const dropped = this.dropped.get(id)!;
    this.builder.emit({ kind: "clause", literals: [isKept ? ~dropped : dropped] });
  }
}

/** The posted constraint that this one enforces. Soft ones rule nothing out, so they do not count. */
export function hardId(model: FlatModel, { id }: FlatConstraint): number | undefined {
  return id === undefined || model.posted[id].soft ? undefined : id;
}

export function ascending(ids: Iterable<number>): number[] {
  return Array.from(new Int32Array([...ids]).sort());
}
