import type { Pausable } from "../../model/pausable.js";
import { BY_PROPAGATOR, type Cause, FALSE, type Lit, type Ref, TRUE } from "../state/encoding.js";
import type { Premises } from "../state/premises.js";
import type { Store } from "../state/store.js";

/** Cheaper queues are emptied first. */
export const CHEAP = 0;
export const MODERATE = 1;
export const COSTLY = 2;

/** With a tag, `notify` hears of each change, also of one that is undone before the next run. */
export interface Subscriptions {
  whenRaised(ref: Ref, tag?: number): void;
  whenBoundsMove(ref: Ref): void;
  whenFixed(ref: Ref, tag?: number): void;
  whenChanged(ref: Ref): void;
  whenTrue(lit: Lit, tag?: number): void;
  /** For the propagator that is running, if it leaves work undone so that the search can pause. */
  runAgain(): void;
}

export interface PropagatorContext {
  readonly store: Store;
  readonly premises: Premises;
}

/**
 * Narrows domains for one constraint, and must fail on a full assignment that breaks it. It runs
 * again after its own changes. It runs only while its guard is true, which joins every explanation.
 */
export abstract class Propagator {
  protected readonly store: Store;
  protected readonly premises: Premises;
  /** The cause that makes analysis call `explain`. */
  protected cause: Cause = 0;
  guard: Lit = TRUE;

  /** `size` is a rough count of the steps in one run. */
  constructor(
    context: PropagatorContext,
    readonly priority: number,
    readonly size: number,
  ) {
    this.store = context.store;
    this.premises = context.premises;
  }

  attach(id: number, guard: Lit): void {
    this.cause = (id << 3) | BY_PROPAGATOR;
    this.guard = guard;
  }

  abstract subscribe(to: Subscriptions): void;

  /** The rest of its subscriptions, if they are too many to make without a pause. */
  subscribeInSteps?(to: Subscriptions): Pausable;

  abstract propagate(): boolean;

  /** Gives premises, true before the event, for the bound `need` or for the removed value. */
  explain(_hint: number, _need: number, _out: Premises): void {
    throw new Error("This propagator saves its explanations.");
  }

  notify(_tag: number): void {}

  /** Starts a saved explanation: add premises, then pass the cause and `premises.end()` on. */
  protected because(): Cause {
    const cause = this.premises.begin();
    this.premises.literal(this.guard);
    return cause;
  }

  protected failWith(cause: Cause): boolean {
    return this.store.setTrue(FALSE, cause, this.premises.end());
  }
}
