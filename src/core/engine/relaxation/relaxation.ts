/**
 * The model's sums as a linear program, in which integers may take fractions. It is
 * redundant, so it may skip any run. Wakes on the bounds of its columns.
 * Rule:        the simplex's duals, or its ray, weigh the rows into one exact sum, which is applied
 *              like any other. That gives conflicts, objective bounds and reduced-cost fixing.
 * Explanation: that of the sum.
 */
import { itemMax, itemMin } from "../compile/views.js";
import type { Propagation } from "../propagation.js";
import type { Item } from "../propagators/linears.js";
import { COSTLY, Propagator, type Subscriptions } from "../propagators/propagator.js";
import type { Choice } from "../search/facts.js";
import { Simplex } from "../simplex/simplex.js";
import { Throttle } from "../simplex/throttle.js";
import type { Ref } from "../state/encoding.js";
import type { Premises } from "../state/premises.js";
import { Cuts } from "./cuts.js";
import { ExactSum } from "./exact-sum.js";
import type { IntegerProgram } from "./program.js";
import { Proofs } from "./proofs.js";
import { roundColumn, WHOLE } from "./rounding.js";

/** A few milliseconds of arithmetic. */
const WORK_PER_RUN = 2_000_000;
/** This many arithmetic operations count as one unit of the engine's work. */
const OPERATIONS_PER_UNIT = 4;
/** An easy model is solved before the engine has done this much, and never pays for a simplex. */
const WORK_BEFORE_START = 200_000;
/** The throttle's allowance at the start, and its share of the other work. */
const CREDIT = 1_500_000;
const LEAST_CREDIT = 0.4;
const SHARE = 0.03;
/** Rewards, in average runs. */
const FOR_CONFLICT = 6;
const FOR_NARROWING = 2;
/** So large that the engine looks at the clock after each run. */
const NOMINAL_SIZE = 1 << 15;
const RUNS_PER_PRUNING = 10;
const RUNS_ON_TRIAL = 200;
const NONE = -1;

export class Relaxation extends Propagator {
  /** From 0 to 1: how much a program that leaves part of the model out deserves. */
  readonly trust: number;
  /** How many runs have found a conflict or narrowed a domain. */
  prunings = 0;
  private spent = 0;
  private runs = 0;
  /** Until it has spent this much, it runs at every node and offers decisions. */
  private leadsUntil = 0;
  /** A constant that only this propagator listens to, so that it can ask to be run again. */
  private readonly bell: Ref;
  private simplex: Simplex | undefined;
  private readonly sum: ExactSum;
  private readonly proofs: Proofs;
  private readonly throttle: Throttle;
  private readonly startsAt: number;
  private readonly cuts: Cuts;
  private weights: Float64Array;
  /** By column: its bounds when they were last read. */
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly rootBounds: readonly (readonly [low: number, high: number])[];
  /** The first solve takes the root's bounds, so that a proof that holds everywhere is found. */
  private isAtRoot = true;
  private objective: Item | undefined;
  private isAimed = false;
  /** The objective's column. Its bounds are kept from the simplex, since they would flatten it. */
  private goal = NONE;
  /** Without an objective, a row is minimised instead, and so also gives reduced costs. */
  private goalRow = NONE;
  private goalSign = 1;
  /** The simplex stands at the optimum for the bounds as last read. */
  private isSolved = false;

  constructor(
    private readonly propagation: Propagation,
    private readonly program: IntegerProgram,
    eager: boolean,
  ) {
    super(propagation, COSTLY, NOMINAL_SIZE);
    this.trust = program.coverage ** 4;
    this.bell = this.store.newVariable(0, 0);
    const { items, rows } = program;
    this.sum = new ExactSum(program);
    this.cuts = new Cuts(program);
    this.proofs = new Proofs(this.store, items);
    this.throttle = new Throttle(
      eager ? Infinity : CREDIT * Math.max(LEAST_CREDIT, this.trust),
      SHARE,
    );
    this.startsAt = eager ? 0 : propagation.work + WORK_BEFORE_START;
    this.weights = new Float64Array(rows.length);
    this.lows = new Float64Array(items.length);
    this.highs = new Float64Array(items.length);
    this.rootBounds = Array.from(items, (item) => [
      itemMin(this.store, item),
      itemMax(this.store, item),
    ]);
  }

  /** Its values are worth following if it knows the objective, and a fair share of its runs prune. */
  get canLead(): boolean {
    return this.goal !== NONE && RUNS_PER_PRUNING * this.prunings + RUNS_ON_TRIAL >= this.runs;
  }

  private get operations(): number {
    return this.simplex!.work + this.sum.work + this.cuts.work;
  }

  private get isLeading(): boolean {
    return this.spent < this.leadsUntil && this.canLead;
  }

  /** Forgets what the last search asked of it. */
  reset(): void {
    this.aimAt(undefined);
    this.lead(0);
  }

  /** Lifts the throttle, and has `choose` offer decisions, for so much work. */
  lead(work: number): void {
    this.leadsUntil = this.spent + work;
    if (work > 0) this.propagation.schedule.onRaised(this.bell);
  }

  /** Says which item the search is minimising. */
  aimAt(objective: Item | undefined): void {
    if (objective !== this.objective) this.isAimed = false;
    this.objective = objective;
    this.goal = objective === undefined ? NONE : this.program.items.indexOf(objective & ~1);
  }

  subscribe(to: Subscriptions): void {
    to.whenRaised(this.bell);
    for (const item of this.program.items) {
      if (item < 0) to.whenBoundsMove(~item);
      else for (const lit of [item, item ^ 1]) to.whenTrue(lit);
    }
  }

  propagate(): boolean {
    const { propagation, throttle, program } = this;
    propagation.schedule.visits -= NOMINAL_SIZE;
    const { work } = propagation;
    const { isLeading } = this;
    if (!isLeading && (work < this.startsAt || !throttle.allows(work, this.store.level <= 1)))
      return true;
    const { simplex } = this;
    if (!simplex) {
      // Setting it up is enough for one run.
      this.simplex = new Simplex(program.rows, program.items.length);
      propagation.schedule.onRaised(this.bell);
      return true;
    }
    const before = this.operations;
    if (!this.isAimed) this.aim(simplex);
    const isNeeded = this.readBounds(simplex);
    const consistent = !isNeeded || this.solve(simplex);
    const scans = (isNeeded ? 12 : 3) * program.items.length;
    const cost = Math.ceil((this.operations - before + scans) / OPERATIONS_PER_UNIT);
    propagation.schedule.visits += cost;
    if (isLeading) throttle.overlook(cost);
    else throttle.spend(cost);
    this.spent += cost;
    if (!isNeeded) return true;
    const reward = !consistent ? FOR_CONFLICT : this.proofs.narrowed > 0 ? FOR_NARROWING : 0;
    this.runs++;
    if (reward > 0) this.prunings++;
    if (!isLeading) throttle.earn((reward * this.spent) / this.runs);
    return consistent;
  }

  override explain(hint: number, need: number, out: Premises): void {
    this.proofs.explain(hint, need, out);
  }

  /**
   * Suggests a decision. False if the program is not solved for the present domains, or has nothing
   * left to decide.
   */
  choose(choice: Choice): boolean {
    const { simplex, store } = this;
    if (!simplex || !this.isSolved || !this.isLeading) return false;
    const { items } = this.program;
    this.propagation.schedule.visits += items.length;
    return roundColumn(store, simplex, items, this.goal, choice);
  }

  private aim(simplex: Simplex): void {
    const { objective } = this;
    const { rows } = this.program;
    this.isAimed = true;
    this.isSolved = false;
    this.isAtRoot = true;
    this.rootBounds.forEach(([low, high], column) => simplex.setBounds(column, low, high));
    rows.forEach(({ low, high }, row) => simplex.setRowBounds(row, low, high));
    this.goalRow = NONE;
    if (this.goal !== NONE) {
      simplex.setBounds(this.goal, -Infinity, Infinity);
      return simplex.setCosts({ columns: [this.goal], coefficients: [objective! & 1 ? -1 : 1] });
    }
    const length = (row: number): number => rows[row].columns.length + +(rows[row].low > -Infinity);
    this.goalRow = rows
      .slice(0, this.cuts.ownRows)
      .reduce((best, _, row) => (length(row) > length(best) ? row : best), 0);
    const { columns, coefficients, low, high } = rows[this.goalRow];
    simplex.setRowBounds(this.goalRow, -Infinity, Infinity);
    const room = (sign: number): number => {
      simplex.setCosts({ columns, coefficients: coefficients.map((entry) => sign * entry) });
      simplex.solve(WORK_PER_RUN / 2);
      const value = coefficients.reduce((sum, a, i) => sum + a * simplex.value(columns[i]), 0);
      return sign * (high - value);
    };
    // Of an equation's two halves, the one that is harder to meet prunes more.
    this.goalSign = low === high && room(-1) < room(1) ? -1 : 1;
    room(this.goalSign);
  }

  /** True unless the last optimum still stands, and so has nothing new to say. */
  private readBounds(simplex: Simplex): boolean {
    const { store, lows, highs } = this;
    const { items } = this.program;
    let isNeeded = !this.isSolved;
    for (let column = 0; column < items.length; column++) {
      const low = itemMin(store, items[column]);
      const high = itemMax(store, items[column]);
      if (low === lows[column] && high === highs[column]) continue;
      if (!(low >= lows[column] && high <= highs[column])) isNeeded = true;
      else if (column === this.goal) {
        isNeeded ||= this.objective! & 1 ? low !== lows[column] : high !== highs[column];
      } else if (!isNeeded) {
        const value = simplex.value(column);
        isNeeded = value < low - WHOLE || value > high + WHOLE;
      }
      lows[column] = low;
      highs[column] = high;
      if (column !== this.goal && !this.isAtRoot) simplex.setBounds(column, low, high);
    }
    return isNeeded;
  }

  private solve(simplex: Simplex): boolean {
    const { weights, sum, proofs } = this;
    // The first runs are short, since they are slow until V8 has compiled the simplex.
    const outcome = simplex.solve(Math.min(WORK_PER_RUN, WORK_PER_RUN / 8 + simplex.work / 2));
    this.isSolved = outcome === "optimal";
    if (outcome === "unfinished" || this.isAtRoot) this.propagation.schedule.onRaised(this.bell);
    if (outcome === "infeasible") simplex.readRay(weights);
    else {
      simplex.readDuals(weights);
      if (this.goalRow !== NONE) weights[this.goalRow] += this.goalSign;
    }
    proofs.narrowed = 0;
    const consistent =
      !sum.combine(weights) || proofs.apply(sum, this.lows, this.highs, this.goal, this.cause);
    if (consistent && this.isSolved && this.cut(simplex)) return true;
    if (this.isAtRoot && outcome !== "unfinished") {
      this.isAtRoot = this.isSolved = false;
      this.lows.fill(NaN);
    }
    return consistent;
  }

  /** True if the program has gained rows, and so must be solved again. */
  private cut(simplex: Simplex): boolean {
    const kept = this.cuts.renew(simplex);
    if (!kept) return false;
    const { rows, items } = this.program;
    const next = (this.simplex = new Simplex(rows, items.length));
    for (let row = kept.length; row < rows.length; row++)
      next.setRowBounds(row, rows[row].low, rows[row].high);
    next.resume(simplex, kept);
    this.weights = new Float64Array(rows.length);
    this.isSolved = false;
    this.propagation.schedule.onRaised(this.bell);
    return true;
  }
}
