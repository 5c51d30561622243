import { COSTLY, type Propagator, type Subscriptions } from "./propagators/propagator.js";
import { withRoom } from "./state/arrays.js";
import {
  HEARD_BY_PROPAGATORS,
  HEARD_ON_HOLE,
  HEARD_WHEN_FIXED,
  type Lit,
  type Ref,
} from "./state/encoding.js";
import { Lists } from "./state/lists.js";
import type { Store } from "./state/store.js";

const NO_TAG = -1;
const NOT_QUEUED = 0;
const LAST = -1;

/** Which propagators listen to what, and which are waiting to run. */
export class Schedule implements Subscriptions {
  /** By id, from 1. */
  readonly propagators: Propagator[] = [];
  visits = 0;
  /** Each list holds (propagator, tag). */
  private readonly byRef = new Lists();
  private readonly byLit = new Lists();
  private readonly byFixed = new Lists();
  private readonly byHole = new Lists();
  /** One linked queue for each priority. */
  private readonly firsts = new Int32Array(COSTLY + 1).fill(LAST);
  private readonly lasts = new Int32Array(COSTLY + 1).fill(LAST);
  private links = new Int32Array(16);
  private priorities = new Uint8Array(16);
  private guards = new Int32Array(16);
  private count = 0;
  private running = 0;

  constructor(private readonly store: Store) {}

  add(propagator: Propagator, guard: Lit): void {
    const id = ++this.count;
    if (id === 1) this.propagators.push(propagator);
    this.propagators.push(propagator);
    this.links = withRoom(this.links, id + 1);
    this.priorities = withRoom(this.priorities, id + 1);
    this.guards = withRoom(this.guards, id + 1);
    this.priorities[id] = propagator.priority;
    this.guards[id] = guard;
    propagator.attach(id, guard);
    propagator.subscribe(this);
    if (this.store.truth[guard] === 0) this.whenTrue(guard);
    else if (this.store.truth[guard] === 1) this.enqueue(id);
  }

  whenRaised(ref: Ref, tag = NO_TAG): void {
    this.byRef.push(ref, this.count, tag, 0);
    this.store.refListeners[ref] |= HEARD_BY_PROPAGATORS;
  }

  whenBoundsMove(ref: Ref): void {
    this.whenRaised(ref);
    this.whenRaised(ref ^ 1);
  }

  whenFixed(ref: Ref, tag = NO_TAG): void {
    this.byFixed.push(ref >> 1, this.count, tag, 0);
    this.store.refListeners[ref] |= HEARD_WHEN_FIXED;
    this.store.refListeners[ref ^ 1] |= HEARD_WHEN_FIXED;
  }

  whenChanged(ref: Ref): void {
    this.whenBoundsMove(ref);
    this.byHole.push(ref >> 1, this.count, NO_TAG, 0);
    this.store.refListeners[ref & ~1] |= HEARD_ON_HOLE;
  }

  whenTrue(lit: Lit, tag = NO_TAG): void {
    if (this.store.truth[lit] !== 0) return;
    this.byLit.push(lit, this.count, tag, 0);
    this.store.litListeners[lit] |= HEARD_BY_PROPAGATORS;
  }

  onRaised(ref: Ref): void {
    this.wake(this.byRef, ref);
  }

  onTrue(lit: Lit): void {
    this.wake(this.byLit, lit);
  }

  onFixed(variable: number): void {
    this.wake(this.byFixed, variable);
  }

  onHole(variable: number): void {
    this.wake(this.byHole, variable);
  }

  next(): Propagator | undefined {
    const { firsts, links } = this;
    for (let priority = 0; priority <= COSTLY; priority++) {
      const id = firsts[priority];
      if (id === LAST) continue;
      firsts[priority] = links[id];
      links[id] = NOT_QUEUED;
      const propagator = this.propagators[(this.running = id)];
      this.visits += propagator.size;
      return propagator;
    }
    return undefined;
  }

  runAgain(): void {
    if (this.links[this.running] === NOT_QUEUED) this.enqueue(this.running);
  }

  clear(): void {
    const { firsts, links } = this;
    for (let priority = 0; priority <= COSTLY; priority++) {
      for (let id = firsts[priority]; id !== LAST;) {
        const next = links[id];
        links[id] = NOT_QUEUED;
        id = next;
      }
      firsts[priority] = LAST;
    }
  }

  private wake({ heads, ints }: Lists, key: number): void {
    const { truth } = this.store;
    const { guards, links } = this;
    for (let i = heads[3 * key], end = heads[3 * key + 1]; i < end; i++) {
      const id = ints[4 * i];
      if (truth[guards[id]] !== 1) continue;
      if (ints[4 * i + 1] !== NO_TAG) this.propagators[id].notify(ints[4 * i + 1]);
      if (links[id] === NOT_QUEUED) this.enqueue(id);
    }
  }

  private enqueue(id: number): void {
    const priority = this.priorities[id];
    if (this.firsts[priority] === LAST) this.firsts[priority] = id;
    else this.links[this.lasts[priority]] = id;
    this.lasts[priority] = id;
    this.links[id] = LAST;
  }
}
