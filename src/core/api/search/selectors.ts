import {
  VALUE_SELECTIONS,
  type ValueSelection,
  VARIABLE_SELECTIONS,
  type VariableSelection,
} from "../../model/flat-model.js";
import { checkOneOf, wrongType } from "../checks.js";
import type { ValueSelectorType, VarSelectorType } from "../enums.js";
import type { VarReal } from "../variables/var-real.js";
import { Var } from "../variables/var.js";
import type { SearchStrategy } from "./strategy.js";

/** During `select`, variables show their domains at that point of the search. */
export interface VarSelector {
  /** The index of an unbound variable among the strategy's, or -1 when there is none to choose. */
  select(): number;
  getType?(): VarSelectorType;
  /** The variables that the index refers to, if not the strategy's. */
  getVars?(): readonly Var[];
}

/** As `VarSelector`, for reals. The one that it chooses is then narrowed until it is bound. */
export interface VarRealSelector {
  select(): number;
  getVarReals?(): readonly VarReal[];
}

export interface ValueSelector {
  /** A value in the variable's domain. If it leads nowhere, it is removed. */
  select(variable: Var): number;
  getType?(): ValueSelectorType;
}

export type VarChoice = VarSelectorType | VarSelector | ((vars: readonly Var[]) => number);
export type VarRealChoice =
  VarSelectorType | VarRealSelector | ((reals: readonly VarReal[]) => number);
export type ValueChoice = ValueSelectorType | ValueSelector | ((variable: Var) => number);

/** The base of your own variable selectors. */
export abstract class AbstractVarSelector implements VarSelector {
  constructor(private readonly strategy: SearchStrategy) {}

  abstract select(): number;

  getType(): VarSelectorType {
    return "CUSTOM";
  }

  getSearchStrategy(): SearchStrategy {
    return this.strategy;
  }

  getVars(): readonly Var[] {
    return this.strategy.getVars();
  }
}

/** A selector that the engine has built in. `select` asks the engine, and so agrees with it. */
export class BuiltInSelector<Type> {
  constructor(
    readonly type: Type,
    protected readonly strategy: SearchStrategy,
  ) {}

  getType(): Type {
    return this.type;
  }
}

export class BuiltInVarSelector extends BuiltInSelector<VariableSelection> {
  getSearchStrategy(): SearchStrategy {
    return this.strategy;
  }

  getVars(): readonly Var[] {
    return this.strategy.getVars();
  }

  select(): number {
    const solver = this.strategy.getSolver();
    const { reading, read } = solver.getProblem().context;
    const terms = this.getVars().map((variable) => read.term(variable));
    return reading.ask(terms, solver.getSeed(), (node, ids) => node.selectVariable(this.type, ids));
  }
}

export class BuiltInRealSelector extends BuiltInVarSelector {
  getVarReals(): readonly VarReal[] {
    return this.strategy.getVarReals();
  }

  override getVars(): readonly Var[] {
    return this.getVarReals();
  }
}

export class BuiltInValueSelector extends BuiltInSelector<ValueSelection> {
  select(variable: Var): number {
    if (!(variable instanceof Var)) throw wrongType("What has a value", "a variable", variable);
    const { context, term } = variable;
    const raw = context.reading.ask([term], this.strategy.solver?.getSeed(), (node, [id]) =>
      node.selectValue(this.type, id),
    );
    return raw / term.scale + 0;
  }
}

export function checkVariableSelection(type: unknown): VariableSelection {
  return checkOneOf(type, VARIABLE_SELECTIONS, "variable selector");
}

export function checkValueSelection(type: unknown): ValueSelection {
  return checkOneOf(type, VALUE_SELECTIONS, "value selector");
}
