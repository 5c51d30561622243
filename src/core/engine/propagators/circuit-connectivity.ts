/**
 * The nodes that a circuit must visit can all reach each other. Wakes when an arc goes.
 * Rule:        take a node that must be visited. Nodes it cannot reach, and nodes that cannot reach
 *              it, point at themselves.
 * Explanation: that node has no loop, and no arc crosses the cut.
 */
import { forEach, map, type Pausable } from "../../model/pausable.js";
import { FALSE } from "../state/encoding.js";
import type { Arcs } from "./circuit.js";
import { COSTLY, Propagator, type PropagatorContext, type Subscriptions } from "./propagator.js";

export class CircuitConnectivity extends Propagator {
  private readonly loops: Int32Array;
  private readonly reached: Int32Array;
  private readonly isReached: Uint8Array;

  private constructor(
    context: PropagatorContext,
    arcs: Arcs,
    /** Forwards and backwards: for each node, its (neighbour, literal) pairs. */
    private readonly neighbours: Int32Array[][],
  ) {
    super(context, COSTLY, 8 * arcs.length);
    this.loops = Int32Array.from(arcs, (own, node) => own.get(node) ?? FALSE);
    this.reached = new Int32Array(arcs.length);
    this.isReached = new Uint8Array(arcs.length);
  }

  static *of(context: PropagatorContext, arcs: Arcs): Pausable<CircuitConnectivity> {
    const forwards = arcs.map((): number[] => []);
    const backwards = arcs.map((): number[] => []);
    for (const [from, own] of arcs.entries()) {
      yield own.forEach((lit, to) => {
        forwards[from].push(to, lit);
        backwards[to].push(from, lit);
      });
    }
    const pack = (own: number[]): Int32Array => new Int32Array(own);
    const neighbours = [yield* map(forwards, pack), yield* map(backwards, pack)];
    return new CircuitConnectivity(context, arcs, neighbours);
  }

  subscribe(): void {}

  override *subscribeInSteps(to: Subscriptions): Pausable {
    for (const own of this.neighbours[0]) {
      yield* forEach(own, (lit, i) => i % 2 === 1 && to.whenTrue(lit ^ 1));
    }
  }

  propagate(): boolean {
    const { loops } = this;
    const { truth, atomEvent } = this.store;
    let root = -1;
    for (let node = 0; node < loops.length; node++) {
      if (truth[loops[node]] !== -1) continue;
      if (root < 0 || atomEvent[loops[node] >> 1] < atomEvent[loops[root] >> 1]) root = node;
    }
    return root < 0 || (this.cut(root, this.neighbours[0]) && this.cut(root, this.neighbours[1]));
  }

  private cut(root: number, neighbours: readonly Int32Array[]): boolean {
    const { reached, isReached, loops, store } = this;
    const { truth } = store;
    isReached.fill(0);
    isReached[root] = 1;
    reached[0] = root;
    let count = 1;
    for (let head = 0; head < count && count < loops.length; head++) {
      const own = neighbours[reached[head]];
      for (let i = 0; i < own.length; i += 2) {
        if (isReached[own[i]] || truth[own[i + 1]] === -1) continue;
        isReached[own[i]] = 1;
        reached[count++] = own[i];
      }
    }
    let cause = -1;
    let hint = 0;
    for (let node = 0; node < loops.length; node++) {
      if (isReached[node] || truth[loops[node]] === 1) continue;
      if (cause < 0) {
        cause = this.because();
        this.explainCut(root, neighbours, count);
        hint = this.premises.end();
      }
      if (!store.setTrue(loops[node], cause, hint)) return false;
    }
    return true;
  }

  private explainCut(root: number, neighbours: readonly Int32Array[], count: number): void {
    this.premises.literal(this.loops[root] ^ 1);
    for (let head = 0; head < count; head++) {
      const own = neighbours[this.reached[head]];
      for (let i = 0; i < own.length; i += 2) {
        if (!this.isReached[own[i]]) this.premises.literal(own[i + 1] ^ 1);
      }
    }
  }
}
