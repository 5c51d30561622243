/**
 * All terms differ, by forward checking. Wakes when a term is fixed.
 * Rule:        a fixed term's value leaves all the others.
 * Explanation: that term has that value.
 */
import type { Term } from "../state/encoding.js";
import type { Premises } from "../state/premises.js";
import { CHEAP, type PropagatorContext, type Subscriptions } from "./propagator.js";
import { Pending } from "./pending.js";
import { TermsPropagator } from "./terms-propagator.js";

const EVENTS_PER_RUN = 4096;

export class AllDifferentValues extends TermsPropagator {
  private readonly pending: Pending;
  private schedule: Subscriptions | undefined;

  constructor(context: PropagatorContext, terms: readonly Term[]) {
    super(context, CHEAP, terms.length, terms);
    this.pending = new Pending(terms.length);
  }

  subscribe(to: Subscriptions): void {
    this.schedule = to;
    this.refs.forEach((ref, position) => to.whenFixed(ref, position));
    to.whenTrue(this.guard, this.refs.length);
    this.pending.addAll();
  }

  override notify(position: number): void {
    if (position === this.refs.length) this.pending.addAll();
    else this.pending.add(position);
  }

  propagate(): boolean {
    const { store, refs, offsets, pending, cause } = this;
    const lastEvent = store.eventCount + EVENTS_PER_RUN;
    while (pending.size > 0 && store.eventCount < lastEvent) {
      const fixed = pending.take();
      if (!store.isFixed(refs[fixed])) continue;
      const value = this.min(fixed);
      for (let i = 0; i < refs.length; i++) {
        if (i !== fixed && !store.remove(refs[i], value - offsets[i], cause, fixed)) return false;
      }
    }
    if (pending.size > 0) this.schedule!.runAgain();
    return true;
  }

  override explain(fixed: number, _need: number, out: Premises): void {
    out.fixed(this.refs[fixed]);
  }
}
