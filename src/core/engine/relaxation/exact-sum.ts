import type { IntegerProgram } from "./program.js";

/** Leaves room to add two partial results without passing 2^53. */
const LARGEST_TOTAL = 2 ** 51;

/**
 * `sum(coefficient * column) <= limit`, made by adding up rows with whole weights. Every number in
 * it is exact, so it holds in every solution, however poor the weights are.
 */
export class ExactSum {
  /** By column. */
  readonly coefficients: Float64Array;
  limit = 0;
  work = 0;

  constructor(private readonly program: IntegerProgram) {
    this.coefficients = new Float64Array(program.items.length);
  }

  /** Scales the weights up as far as exactness allows, and rounds them. False if none is left. */
  combine(weights: Float64Array): boolean {
    const { rows } = this.program;
    const { coefficients } = this;
    let total = 0;
    for (let i = 0; i < rows.length; i++) total += Math.abs(weights[i]) * rows[i].extent;
    const scale = 2 ** Math.floor(Math.log2(LARGEST_TOTAL / 2 / total));
    if (!(scale > 0 && scale < Infinity)) return false;
    coefficients.fill(0);
    let limit = 0;
    let extent = 0;
    for (let i = 0; i < rows.length; i++) {
      const weight = Math.round(weights[i] * scale);
      const row = rows[i];
      if (weight === 0 || (weight < 0 && row.low === -Infinity)) continue;
      limit += weight * (weight > 0 ? row.high : row.low);
      extent += Math.abs(weight) * row.extent;
      const { columns, coefficients: entries } = row;
      for (let at = 0; at < columns.length; at++) coefficients[columns[at]] += weight * entries[at];
      this.work += columns.length;
    }
    this.limit = limit;
    this.work += 2 * rows.length;
    return extent > 0 && extent <= LARGEST_TOTAL;
  }
}
