import type { RealFunction, RealLinear } from "../../model/constraints.js";
import type { FlatModel, FlatObjective, Literal, VariableId } from "../../model/flat-model.js";
import type { Encoder } from "../compile/encoder.js";
import type { Mapping } from "../compile/mapping.js";
import { refView, type View } from "../compile/views.js";
import type { Item } from "../propagators/linears.js";
import { COSTLY, MODERATE } from "../propagators/propagator.js";
import { Throttle } from "../simplex/throttle.js";
import { type Lit, TRUE } from "../state/encoding.js";
import { type Column, PlainBox, type Side, sideOf } from "./box.js";
import { GradeLink, Grades } from "./grades.js";
import { type Interval, isPoint, tidy } from "./interval.js";
import { Network } from "./network.js";
import { Program } from "./program.js";
import { type Curve, Inequality, type Row, type Rule } from "./rules.js";
import { Splitter, type SplitterContext } from "./splitter.js";
import { System } from "./system.js";
import { TrailedBox } from "./trailed-box.js";
import { type Target, translateFunction, translateLinear } from "./translate.js";
import { Trigger } from "./trigger.js";
import { Witness } from "./witness.js";

/** With more rows, the linear program waits until the integers are fixed. */
const MOST_ROWS_IN_SEARCH = 1000;
/** Each constraint posted builds it anew, so outside a search it must be small. */
const MOST_ROWS_AT_ROOT = 60;
const FIRST_PATIENCE = 32;
const WORK_PER_RUN = 3_000_000;

/** An objective that is real, as the search sees it. */
export interface GradedObjective {
  /** Its grade, to be minimised. */
  readonly view: View;
  readonly goal: Side;
}

/**
 * The real part of the engine. Intervals and a linear program propagate along with the integers,
 * which are the only things that the search decides. `complete` then finds the reals' values.
 */
export class Reals implements Target, SplitterContext {
  readonly system = new System();
  readonly network = new Network();
  readonly grades: Grades;
  readonly precision: number;
  /** What a completion minimises. */
  goal: Side | undefined;
  /** A branch was left without proof that it held no solution, so no answer is complete. */
  hasGuessed = false;
  patience = FIRST_PATIENCE;
  private readonly box: TrailedBox;
  private readonly throttle = new Throttle(20 * WORK_PER_RUN, 0.5);
  private program: Program | undefined;
  /** What the rules added since the last `finishLoading` listen to. */
  private newItems: Item[] = [];

  constructor(
    private readonly model: FlatModel,
    readonly encoder: Encoder,
    private readonly mapping: Mapping,
  ) {
    this.precision = model.realPrecision;
    this.grades = new Grades(this.precision);
    this.box = new TrailedBox(encoder.propagation);
  }

  post(constraint: RealLinear | RealFunction): void {
    this.system.constraints.push(constraint);
    if (constraint.kind === "realLinear") translateLinear(this, constraint);
    else translateFunction(this, constraint);
  }

  /** Has the linear program take in what was posted. */
  finishLoading(): void {
    const { encoder } = this;
    this.program = undefined;
    const trigger = new Trigger(encoder.propagation, COSTLY, this.newItems, () => this.relax());
    encoder.propagator(trigger, TRUE);
    this.newItems = [];
  }

  /** Only at the root. */
  grade({ sense, variable }: FlatObjective): GradedObjective {
    const { system, grades } = this;
    const goal = sideOf(this.column(variable), sense === "minimize" ? 1 : -1);
    let link = system.links.find((other) => other.goal === goal);
    if (!link) {
      // Search tries small values first, and the highest grade is the one that excludes nothing.
      const view = refView(this.encoder.store.newVariable(-grades.limit, grades.limit) ^ 1);
      link = new GradeLink(grades, goal, this.addColumn([-grades.limit, grades.limit], view));
      system.links.push(link);
      this.addRule(link);
    }
    this.finishLoading();
    return { view: this.box.viewOf(2 * link.grade)!, goal };
  }

  /** The present bounds of a real variable, without the traces of outward rounding. */
  interval(variable: VariableId): Interval | undefined {
    const column = this.system.columnOf.get(variable);
    if (column === undefined) return undefined;
    const [min, max] = this.box.interval(column);
    const [least, most] = this.system.declared[column];
    const show = (bound: number): number => Math.min(Math.max(tidy(bound), least), most);
    return [show(min), show(max)];
  }

  /**
   * Takes the values of the integers, which must all be fixed, and gives them with the reals filled
   * in. Without a solution it leaves a conflict in the store. Yields wherever it may be paused.
   */
  *complete(values: number[]): Generator<void, number[] | undefined> {
    const { system, box } = this;
    const whole = PlainBox.of(box, system.declared.length);
    const open = [...system.columnOf].filter(([, column]) => !box.viewOf(2 * column));
    const witness = new Witness(system, this.grades, box, values, open);
    const splitter = new Splitter(this, whole, witness);
    yield* splitter.search();
    if (witness.values) return witness.values;
    if (splitter.undecided > 0) this.hasGuessed = true;
    this.blameEverything();
    return undefined;
  }

  literal(literal: Literal): Lit {
    return this.mapping.literal(literal);
  }

  column(variable: VariableId): Column {
    let column = this.system.columnOf.get(variable);
    if (column === undefined) {
      const { min, max, real } = this.model.variables[variable];
      column = this.addColumn([min, max], real ? undefined : this.mapping.view(variable));
      this.system.columnOf.set(variable, column);
    }
    return column;
  }

  constant(value: number): Column {
    return this.addColumn([value, value], undefined);
  }

  addRow(row: Row): void {
    this.system.rows.push(row);
    if (row.high < Infinity) this.addRule(new Inequality(row, 1));
    if (row.low > -Infinity) this.addRule(new Inequality(row, -1));
  }

  addCurve(curve: Curve): void {
    this.system.curves.push(curve);
    for (const side of curve.sides) this.system.boxed.add(side >> 1);
    this.addRule(curve);
  }

  private addColumn(declared: Interval, view: View | undefined): Column {
    const column = this.system.declared.push(declared) - 1;
    if (view) this.box.addInteger(view);
    else this.box.addReal(declared[0], declared[1]);
    if (view || isPoint(declared)) this.system.boxed.add(column);
    return column;
  }

  private addRule(rule: Rule): void {
    const { encoder, network, box } = this;
    const index = network.add(rule);
    const items = [rule.guard, ...rule.sides.flatMap((side) => box.viewOf(side)?.item ?? [])];
    for (const item of items) this.newItems.push(item);
    const run = (): boolean => {
      network.wake(index);
      return this.narrow();
    };
    encoder.propagator(new Trigger(encoder.propagation, MODERATE, items, run), TRUE);
  }

  private narrow(): boolean {
    const { network } = this;
    const before = network.work;
    const consistent = network.run(this.box);
    const { schedule } = this.encoder.propagation;
    schedule.visits += network.work - before;
    if (network.isPaused) schedule.runAgain();
    return consistent;
  }

  /** Solves the rows as a linear program, in which the integers may take fractions. */
  private relax(): boolean {
    const { system, box, throttle } = this;
    const { propagation, store } = this.encoder;
    const { rows, declared } = system;
    if (rows.length > (store.searching ? MOST_ROWS_IN_SEARCH : MOST_ROWS_AT_ROOT)) return true;
    if (rows.length === 0 || !throttle.allows(propagation.work)) return true;
    const program = (this.program ??= new Program(rows, system));
    const before = program.simplex.work;
    program.load(box, this.goal);
    program.minimise(this.goal);
    const outcome = program.simplex.solve(WORK_PER_RUN);
    const consistent = program.narrow(box, outcome === "infeasible");
    const work = program.simplex.work - before + 20 * (rows.length + declared.length);
    propagation.schedule.visits += work;
    throttle.spend(work);
    if (consistent) return this.narrow();
    throttle.earn(WORK_PER_RUN);
    box.changes.length = 0;
    return false;
  }

  /** A proof that rests on splits may have used any bound and any row that is in force. */
  private blameEverything(): void {
    const { declared, links, rows } = this.system;
    const columns = [...declared.keys()];
    const isGrade = (column: Column): boolean => links.some(({ grade }) => grade === column);
    this.box.relyOn(
      columns.flatMap((column) => (isGrade(column) ? [] : [2 * column]).concat(2 * column + 1)),
      rows.map(({ guard }) => guard),
    );
    this.box.deny(TRUE);
  }
}
