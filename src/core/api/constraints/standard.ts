/** The constraint classes of the standard's common implementation. */
import { CspError } from "../../errors.js";
import { checkArray, wrongType } from "../checks.js";
import type { Probability } from "../enums.js";
import { differsFrom } from "../expression/globals.js";
import { FALSE, TRUE } from "../expression/logic.js";
import type { Formula } from "../expression/nodes.js";
import type { Context } from "../state/context.js";
import type { AnyProblem, Operand, Operator, Variable } from "../types.js";
import type { Var } from "../variables/var.js";
import { Constraint } from "./constraint.js";

/**
 * The base of your own constraints: override `post` to post what yours stands for. Where it is
 * negated, reified, soft or given a level, `post` runs once, and what it posts is gathered instead.
 */
export abstract class AbstractConstraint extends Constraint {
  private gathered: unknown;

  constructor(problem: AnyProblem, name?: string) {
    super(contextOf(problem, "A constraint's problem"), undefined);
    if (name !== undefined) this.setName(name);
    // In Java, overriding post() leaves the overloads with a level or a probability in place.
    const own = this.post;
    this.post = (...args: unknown[]): void => {
      const isOverload = args.length > own.length && typeof args[0] === "string";
      if (isOverload) return super.post(...(args as []));
      return this.context.atomically(() => Reflect.apply(own, this, args));
    };
  }

  /** @internal */
  override get formula(): Formula {
    return (this.gathered ??= this.context.postings.capture(() => this.post())) as Formula;
  }

  // With overloads here, a subclass could not declare `post(level?: ConsistencyLevel)`.
  override post(levelOrName?: string, probability?: Probability): void;
  override post(): void {
    throw new CspError("INVALID_ARGUMENT", `${this.constructor.name} must override post().`);
  }
}

export class ConstraintTrue extends Constraint {
  constructor(problem: AnyProblem) {
    super(contextOf(problem, "A constraint's problem"), TRUE);
  }
}

export class ConstraintFalse extends Constraint {
  constructor(problem: AnyProblem) {
    super(contextOf(problem, "A constraint's problem"), FALSE);
  }
}

/** `max(vars) operator value`. */
export class ConstraintMax extends Constraint {
  constructor(vars: readonly Var[], operator: Operator, value: Operand) {
    const context = contextOfFirst(vars);
    super(context, context.relation(context.problem.max(vars), operator, value).formula);
  }
}

/** `min(vars) operator value`. */
export class ConstraintMin extends Constraint {
  constructor(vars: readonly Var[], operator: Operator, value: Operand) {
    const context = contextOfFirst(vars);
    super(context, context.relation(context.problem.min(vars), operator, value).formula);
  }
}

/** Not all of `vars` are equal: to each other, or else to the `values` at their positions. */
export class ConstraintNotAllEqual extends Constraint {
  constructor(vars: readonly Var[], values?: readonly number[]) {
    const context = contextOfFirst(vars);
    const { problem, read } = context;
    const formula = values
      ? differsFrom(read.terms(vars, "The variables"), read.terms(values, "The values"))
      : problem.notAllEqual(vars).formula;
    super(context, formula);
  }
}

/** Always holds. Once it is posted, every search logs the changes of the variable's domain. */
export class ConstraintTraceVar extends AbstractConstraint {
  constructor(private readonly variable: Variable) {
    super(contextOf(variable, "What is traced").problem, `trace ${variable.getName()}`);
  }

  override post(): void {
    this.context.store.append(this.context.traced, this.variable);
  }
}

function contextOfFirst(vars: readonly Var[]): Context {
  return contextOf(checkArray(vars, "The variables")[0], "The first of the variables");
}

function contextOf(owner: unknown, role: string): Context {
  const { context } = Object(owner) as Partial<Var>;
  if (!context) throw wrongType(role, "a problem or one of its variables", owner);
  return context;
}
