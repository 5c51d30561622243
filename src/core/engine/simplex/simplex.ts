/**
 * The bounded dual simplex method, with steepest-edge pricing and a ratio test that flips bounds.
 * It starts from the basis of the last solve, so a change of bounds costs few pivots. All that it
 * gives is approximate: callers check the values, duals and rays before they rely on them.
 */
import { Random } from "../search/random.js";
import { NONBASIC } from "./basis.js";
import type { SparseRow } from "./matrix.js";
import { DUAL_TOLERANCE, SMALLEST_PIVOT, Vertex } from "./vertex.js";

export type Outcome = "optimal" | "infeasible" | "unfinished";

const PIVOTS_PER_REFINEMENT = 100;
/** After this many pivots that gain nothing, ties among the reduced costs are broken at random. */
const LONGEST_STALL = 30;
const NONE = -1;

export class Simplex extends Vertex {
  /** A bound may be missed by this much, relative to its size above 1. */
  tolerance = 1e-9;
  pivots = 0;
  private refinedAt = 0;
  private stall = 0;
  private isPerturbed = false;
  private readonly random = new Random(0);
  /** The leaving column's row of the inverse, signed so that its value has to rise. */
  private readonly ray: Float64Array;
  /** By column: the leaving column rises by this much when that one falls by 1. */
  private readonly rates: Float64Array;
  private readonly image: Float64Array;
  private readonly candidates: Int32Array;
  /** The candidates before this one go to their other bounds. */
  private flipCount = 0;

  constructor(rows: readonly SparseRow[], columnCount: number) {
    super(rows, columnCount);
    this.ray = new Float64Array(rows.length);
    this.image = new Float64Array(rows.length);
    this.rates = new Float64Array(this.values.length);
    this.candidates = new Int32Array(this.values.length);
  }

  /** Stops after about `budget` more work, and can go on. The duals are of use even then. */
  solve(budget: number): Outcome {
    const end = this.work + budget;
    if (this.areCostsStale) this.refineCosts();
    this.place();
    for (;;) {
      if (this.pivots >= this.refinedAt + PIVOTS_PER_REFINEMENT) this.refine();
      const position = this.chooseLeaving();
      if (position === NONE) {
        if (!this.isPerturbed) return "optimal";
        this.isPerturbed = false;
        this.refine();
      } else if (!this.pivot(position)) return "infeasible";
      if (this.work >= end) return "unfinished";
    }
  }

  /** Sheds rounding error. Solve again after it. */
  refine(): void {
    this.refinedAt = this.pivots;
    if (!this.isPerturbed) this.refineCosts();
    this.place();
    this.refineValues();
  }

  /** After "infeasible": weights as in `readDuals`, whose sum of rows no values can meet. */
  readRay(weights: Float64Array): void {
    const { columnCount, units } = this.matrix;
    const { ray } = this;
    for (let row = 0; row < ray.length; row++) {
      weights[row] = Math.abs(ray[row]) < 1e-12 ? 0 : ray[row] / units[columnCount + row];
    }
  }

  private chooseLeaving(): number {
    const { values, lows, highs } = this;
    const { columns, norms } = this.basis;
    let best = NONE;
    let bestScore = 0;
    for (let position = 0; position < columns.length; position++) {
      const column = columns[position];
      const value = values[column];
      const miss = value < lows[column] ? lows[column] - value : value - highs[column];
      if (!(miss > 0) || miss <= this.leeway(column)) continue;
      const score = (miss * miss) / norms[position];
      if (score > bestScore) {
        best = position;
        bestScore = score;
      }
    }
    this.ownWork += 2 * columns.length;
    return best;
  }

  private leeway(column: number): number {
    const own = Math.min(1, 1 / this.matrix.units[column]);
    return this.tolerance * Math.max(own, Math.abs(this.values[column]));
  }

  /** False if no column can bring the one at this position within its bounds. */
  private pivot(position: number): boolean {
    const { basis, values, rates, image, ray, candidates } = this;
    const leaving = basis.columns[position];
    const sign = values[leaving] < this.lows[leaving] ? 1 : -1;
    const target = sign > 0 ? this.lows[leaving] : this.highs[leaving];
    ray.fill(0);
    basis.addRow(position, sign, ray);
    rates.fill(0);
    this.addRows(ray, rates);
    const entering = this.chooseEntering(Math.abs(target - values[leaving]) - this.leeway(leaving));
    if (entering === NONE) return false;

    this.pivots++;
    basis.express(entering, image);
    if (!(Math.abs(sign * image[position] - rates[entering]) <= 1e-7 * Math.abs(rates[entering]))) {
      this.startOver();
      return true;
    }
    for (let i = 0; i < this.flipCount; i++) {
      const column = candidates[i];
      this.move(column, rates[column] > 0 ? this.lows[column] : this.highs[column]);
    }
    if (this.flipCount > 0) this.settle();
    const step = (values[leaving] - target) / image[position];
    for (let i = 0; i < image.length; i++) values[basis.columns[i]] -= step * image[i];
    values[entering] += step;
    values[leaving] = target;
    this.shiftCosts(entering);
    basis.exchange(position, entering, image);
    if (this.stall > LONGEST_STALL) this.perturb();
    return true;
  }

  /**
   * Passes the columns in order of cost, flipping them while that leaves some of `shortfall` to make
   * up. Among those that nearly tie, it takes the one with the largest pivot.
   */
  private chooseEntering(shortfall: number): number {
    const { rates, candidates, reducedCosts, values, lows, highs } = this;
    const count = this.gatherCandidates();
    let left = shortfall;
    for (let first = 0; first < count;) {
      let limit = Infinity;
      for (let i = first; i < count; i++) {
        const rate = rates[candidates[i]];
        const ratio = Math.max(0, -reducedCosts[candidates[i]] / rate);
        limit = Math.min(limit, ratio + DUAL_TOLERANCE / 2 / Math.abs(rate));
      }
      let best = NONE;
      let next = first;
      for (let i = first; i < count; i++) {
        const column = candidates[i];
        const rate = rates[column];
        if (-reducedCosts[column] / rate > limit) continue;
        left -= rate * (values[column] - (rate > 0 ? lows[column] : highs[column]));
        if (best === NONE || Math.abs(rate) > Math.abs(rates[best])) best = column;
        candidates[i] = candidates[next];
        candidates[next++] = column;
      }
      this.ownWork += 4 * (count - first);
      this.flipCount = first;
      if (!(left > 0)) return best;
      first = next;
    }
    return NONE;
  }

  private gatherCandidates(): number {
    const { rates, candidates, values, lows, highs } = this;
    const { positions } = this.basis;
    let count = 0;
    for (let column = 0; column < rates.length; column++) {
      const rate = rates[column];
      if (Math.abs(rate) < SMALLEST_PIVOT || positions[column] !== NONBASIC) continue;
      if (rate > 0 ? values[column] > lows[column] : values[column] < highs[column]) {
        candidates[count++] = column;
      }
    }
    this.ownWork += 2 * rates.length;
    return count;
  }

  private shiftCosts(entering: number): void {
    const { rates, reducedCosts } = this;
    const { columns } = this.basis;
    const step = -reducedCosts[entering] / rates[entering];
    this.stall = step > DUAL_TOLERANCE ? 0 : this.stall + 1;
    if (step !== 0) {
      for (let column = 0; column < rates.length; column++) {
        reducedCosts[column] += step * rates[column];
      }
      for (let i = 0; i < columns.length; i++) {
        if (Math.abs(rates[columns[i]]) < 0.5) reducedCosts[columns[i]] = 0;
      }
      this.ownWork += rates.length;
    }
    reducedCosts[entering] = 0;
  }

  private perturb(): void {
    const { values, lows, highs, reducedCosts } = this;
    this.stall = 0;
    this.isPerturbed = true;
    for (let column = 0; column < values.length; column++) {
      if (this.basis.positions[column] !== NONBASIC) continue;
      const side = values[column] === lows[column] ? 1 : values[column] === highs[column] ? -1 : 0;
      reducedCosts[column] += side * 1e-8 * (1 + this.random.fraction());
    }
  }

  /** The inverse has lost its accuracy, and that of the slacks is exact. */
  private startOver(): void {
    this.basis.reset();
    this.isPerturbed = false;
    this.values.fill(0);
    this.refineValues();
    this.refine();
  }
}
