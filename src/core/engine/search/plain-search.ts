/**
 * Depth-first search without learning, while learning does not pay. Its turns grow, and what each
 * refutes is kept for good, so that together they make one search.
 */
import type { Learner } from "../learning/learner.js";
import { ORDINARY_TURN, type Tactic, type Turn, type TurnEnd } from "./turn.js";

const PLAIN_SHARE = 6;
const FIRST_PLAIN_TURN = 200;
const PLAIN_GROWTH = 1.5;

export class PlainSearch implements Tactic {
  private conflicts = FIRST_PLAIN_TURN;

  constructor(
    private readonly learner: Learner,
    private readonly isForced = false,
  ) {}

  share(): number {
    return this.isForced || this.learner.learnsLittle() ? PLAIN_SHARE : 0;
  }

  begin(): Turn {
    this.learner.forgetMostSoon();
    return { ...ORDINARY_TURN, conflicts: this.conflicts, learns: false };
  }

  end({ by }: TurnEnd): void {
    if (by === "budget") this.conflicts *= PLAIN_GROWTH;
  }
}
