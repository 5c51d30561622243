import type { Pausable } from "../../model/pausable.js";
import type { Machine } from "../machine.js";
import type { Objectives } from "../search/objectives.js";
import { ORDINARY_TURN, type Tactic, type Turn } from "../search/turn.js";
import { relax } from "./relaxation.js";

const WORK_BEFORE_PARTIAL = 30_000_000;

/**
 * Once a search has proved hard, relaxes the sums of a model that is mostly something else. They
 * may still refute it by counting, which learning takes exponential time to do.
 */
export class LateStart implements Tactic {
  constructor(
    private readonly machine: Machine,
    private readonly objectives: Objectives | undefined,
  ) {}

  share(): number {
    const { relaxation, hasTriedPartial, propagation } = this.machine;
    return relaxation || hasTriedPartial || propagation.work < WORK_BEFORE_PARTIAL ? 0 : 1;
  }

  *begin(): Pausable<Turn> {
    const { machine } = this;
    machine.hasTriedPartial = true;
    machine.relaxation = yield* relax(machine, "partial");
    this.objectives?.aim();
    return { ...ORDINARY_TURN, byActivity: true, conflicts: 1 };
  }

  end(): void {}
}
