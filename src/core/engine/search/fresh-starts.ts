/**
 * While no solution is known, now and then starts from random values. Activities and saved phases
 * otherwise lead every restart back to the same corner, however barren it is.
 */
import type { Item } from "../propagators/linears.js";
import type { Store } from "../state/store.js";
import type { Random } from "./random.js";
import { ORDINARY_TURN, type Tactic, type Turn } from "./turn.js";

const FRESH_SHARE = 0.25;
const FRESH_CONFLICTS = 100;

export class FreshStarts implements Tactic {
  private turns = 0;

  constructor(
    private readonly store: Store,
    private readonly items: readonly Item[],
    private readonly random: Random,
    private readonly hasSolution: () => boolean,
  ) {}

  share(): number {
    return this.hasSolution() ? 0 : FRESH_SHARE / Math.sqrt(1 + this.turns);
  }

  begin(): Turn {
    this.store.activity.clear();
    // The model's own order often says which variables matter most.
    const scattered = this.turns % 3 === 1 ? this.items : this.random.shuffle([...this.items]);
    return { ...ORDINARY_TURN, conflicts: FRESH_CONFLICTS, byActivity: true, scattered };
  }

  end(): void {
    this.turns++;
  }
}
