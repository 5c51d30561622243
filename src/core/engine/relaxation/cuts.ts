import type { Simplex } from "../simplex/simplex.js";
import { type Lit, TRUE } from "../state/encoding.js";
import type { IntegerProgram, IntegerRow } from "./program.js";
import { type Cut, Subtours } from "./subtours.js";

/** A larger program takes too long to rebuild between two pauses. */
const MOST_ROWS = 600;
const SPARE_CUTS = 20;
const LEAST_EXCESS = 0.01;

/** Adds rows that hold in every solution but not at the simplex's vertex, and drops idle ones. */
export class Cuts {
  /** How many of the rows are no cuts. */
  readonly ownRows: number;
  private readonly finders: Subtours[];
  private readonly columnOf = new Map<Lit, number>();

  constructor(private readonly program: IntegerProgram) {
    this.ownRows = program.rows.length;
    this.finders = program.tours.map((tour) => new Subtours(tour));
    if (this.finders.length > 0) program.items.forEach((item, at) => this.columnOf.set(item, at));
  }

  get work(): number {
    return this.finders.reduce((sum, finder) => sum + finder.work, 0);
  }

  /** Changes the program's rows, if cuts are found, and gives the former places of those it kept. */
  renew(simplex: Simplex): number[] | undefined {
    const { program, ownRows, columnOf } = this;
    if (this.finders.length === 0 || ownRows >= MOST_ROWS) return undefined;
    const valueOf = (lit: Lit): number => {
      const even = lit >> 1 === 0 ? 1 : simplex.valueWithinBounds(columnOf.get(lit & ~1)!);
      return lit & 1 ? 1 - even : even;
    };
    const found = this.finders
      .flatMap((finder) => finder.find(valueOf))
      .filter(
        ({ lits, most }) => lits.reduce((sum, lit) => sum + valueOf(lit), 0) > most + LEAST_EXCESS,
      );
    if (found.length === 0) return undefined;
    const idle = [...program.rows.keys()].filter((row) => row >= ownRows && !simplex.isTight(row));
    const dropped = new Set(idle.slice(0, -SPARE_CUTS));
    const kept = [...program.rows.keys()].filter((row) => !dropped.has(row));
    if (kept.length > 2 * MOST_ROWS) return undefined;
    program.rows = [
      ...kept.map((row) => program.rows[row]),
      ...found.map((cut) => this.rowOf(cut)),
    ];
    return kept;
  }

  private rowOf({ lits, most }: Cut): IntegerRow {
    const terms = new Map<number, number>();
    let high = most;
    for (const lit of lits) {
      if (lit & 1 || lit === TRUE) high--;
      if (lit === TRUE) continue;
      const column = this.columnOf.get(lit & ~1)!;
      terms.set(column, (terms.get(column) ?? 0) + (lit & 1 ? -1 : 1));
    }
    return {
      columns: new Int32Array(terms.keys()),
      coefficients: new Float64Array(terms.values()),
      low: -Infinity,
      high,
      extent: most + 2 * lits.length,
    };
  }
}
