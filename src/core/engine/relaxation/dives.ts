import type { Machine } from "../machine.js";
import { Restarts } from "../search/restarts.js";
import type { Turn, TurnEnd } from "../search/turn.js";

const SHARE = 6;
/** Past this, the turn goes on by activity, so that a slow program cannot hold up the others. */
const WORK_PER_CONFLICT = 500_000;

/** Turns in which the relaxation is solved at every node, and makes the decisions. */
export class Dives extends Restarts {
  constructor(private readonly machine: Machine) {
    super({ byActivity: true }, () =>
      machine.relaxation?.canLead ? SHARE * machine.relaxation.trust : 0,
    );
  }

  override begin(): Turn {
    const turn = super.begin();
    const relaxation = this.machine.relaxation!;
    relaxation.lead(WORK_PER_CONFLICT * turn.conflicts * relaxation.trust);
    return turn;
  }

  override end(how: TurnEnd): void {
    this.machine.relaxation!.lead(0);
    super.end(how);
  }
}
