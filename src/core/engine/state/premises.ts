import { grownTogether } from "./arrays.js";
import { BY_SAVED, type Cause, type Lit, NO_LIT, type Ref, signed } from "./encoding.js";
import type { Store } from "./store.js";

/**
 * A stack of true facts that explain an inference. Each is kept as the earliest event that entails
 * it, with its literal or else the bound needed. Facts of the root are left out.
 */
export class Premises {
  events = new Int32Array(64);
  lits = new Int32Array(64);
  needs = new Float64Array(64);
  /** The event being explained. Its premises must have held before it. */
  before = 0;
  /** Steps spent on explaining, as a clock that does not depend on the machine. */
  effort = 0;

  constructor(private readonly store: Store) {}

  minThen(ref: Ref): number {
    return this.store.minBefore(ref, this.before);
  }

  maxThen(ref: Ref): number {
    return 0 - this.store.minBefore(ref ^ 1, this.before);
  }

  wasTrue(lit: Lit): boolean {
    return this.store.truth[lit] === 1 && this.store.atomEvent[lit >> 1] < this.before;
  }

  literal(lit: Lit): void {
    this.push(this.store.atomEvent[lit >> 1], lit, 0);
  }

  atLeast(ref: Ref, value: number): void {
    const { store } = this;
    if (value > store.rootLow[ref]) this.push(store.eventOfBound(ref, value), NO_LIT, value);
  }

  atMost(ref: Ref, value: number): void {
    this.atLeast(ref ^ 1, 0 - value);
  }

  /** The ref has its present value, and had it before. */
  fixed(ref: Ref): void {
    const { store } = this;
    const lit = store.slots[store.slotOf(ref >> 1, store.low[ref & ~1]) + 1];
    if (lit !== 0 && this.wasTrue(lit)) return this.literal(lit);
    this.atLeast(ref, store.low[ref]);
    this.atLeast(ref ^ 1, store.low[ref ^ 1]);
  }

  differs(ref: Ref, value: number): void {
    const { store } = this;
    const own = signed(ref, value);
    if (value < store.rootLow[ref] || value + store.rootLow[ref ^ 1] > 0) return;
    if (store.isInGap(ref >> 1, own)) return;
    const slot = store.slotOf(ref >> 1, own);
    if (store.slots[slot + 1] !== 0) this.literal(store.slots[slot + 1] ^ 1);
    else if (store.slots[slot] !== 0) this.push(store.slots[slot], NO_LIT, 0);
    else if (store.low[ref] > value) this.atLeast(ref, value + 1);
    else this.atMost(ref, value - 1);
  }

  /** Both present bounds. */
  bounds(ref: Ref): void {
    this.atLeast(ref, this.store.low[ref]);
    this.atLeast(ref ^ 1, this.store.low[ref ^ 1]);
  }

  /** Everything that is known of the variable now. */
  domain(ref: Ref): void {
    const variable = ref >> 1;
    if (this.store.isFixed(ref)) return this.fixed(ref);
    this.bounds(ref);
    for (const hole of this.store.holes(variable)) this.differs(2 * variable, hole);
  }

  /**
   * Starts an explanation that is written now and saved until backtracking. Set the fact with the
   * cause returned here and, as its hint, `end()`.
   */
  begin(): Cause {
    this.before = this.store.eventCount;
    return (this.store.premiseCount << 3) | BY_SAVED;
  }

  end(): number {
    return this.store.premiseCount;
  }

  push(event: number, lit: Lit, need: number): void {
    const { store } = this;
    this.effort++;
    if (event < store.firstSearchEvent) return;
    const at = store.premiseCount++;
    if (at === this.events.length) this.grow();
    this.events[at] = event;
    this.lits[at] = lit;
    this.needs[at] = need;
  }

  private grow(): void {
    [this.events, this.lits, this.needs] = grownTogether(this.events, this.lits, this.needs);
  }
}
