import { withRoom } from "../state/arrays.js";
import type { Store } from "../state/store.js";

/** What one analysis notes about events. A note counts only while its stamp is the current one. */
export class Marks {
  stamp = 0;
  /** By event: it is part of the conflict. */
  seen = new Int32Array(0);
  /** By event: the strongest bound asked of it. */
  needs = new Float64Array(0);
  /** By event: one literal that covers all that was asked of it, if there is one. */
  lits = new Int32Array(0);
  /** By level: the learned clause has a fact from it. */
  levels = new Int32Array(0);
  /** The events of the learned clause; the first is the one at the conflict's level. */
  clause = new Int32Array(0);
  size = 0;

  begin(store: Store): void {
    if (++this.stamp === 1 << 29) {
      this.stamp = 1;
      this.seen.fill(0);
      this.levels.fill(0);
    }
    if (this.seen.length < store.eventCount) {
      // Old notes are of no use, so nothing is copied.
      const length = 2 * store.eventCount;
      this.seen = new Int32Array(length);
      this.needs = new Float64Array(length);
      this.lits = new Int32Array(length);
      this.clause = new Int32Array(length + 1);
    }
    if (this.levels.length <= store.level) this.levels = withRoom(this.levels, store.level + 1);
    this.size = 1;
  }
}
