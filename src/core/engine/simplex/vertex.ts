import { Basis, NONBASIC } from "./basis.js";
import { Matrix, type SparseRow } from "./matrix.js";

/** A reduced cost of this size counts as zero. */
export const DUAL_TOLERANCE = 1e-11;
export const SMALLEST_PIVOT = 1e-9;
/** How often building a matrix goes over its entries. */
const BUILD_PASSES = 12;

/**
 * A linear program, and a basis with its values and reduced costs. Every nonbasic column stands at
 * the bound that its reduced cost favours, or anywhere in its range if that is zero. The arrays are
 * scaled, and the public methods speak in the caller's units.
 */
export class Vertex {
  /** Stands in for a missing bound that a nonbasic column is pushed towards. */
  reach = 1e9;
  protected readonly matrix: Matrix;
  protected readonly basis: Basis;
  protected readonly lows: Float64Array;
  protected readonly highs: Float64Array;
  protected readonly values: Float64Array;
  protected readonly reducedCosts: Float64Array;
  protected ownWork = 0;
  protected areCostsStale = false;
  private readonly costs: Float64Array;
  private costUnit = 1;
  /** By row: by how much it misses zero, since nonbasic columns moved. */
  private readonly residuals: Float64Array;
  private readonly byPosition: Float64Array;
  private readonly duals: Float64Array;

  constructor(rows: readonly SparseRow[], columnCount: number) {
    const width = columnCount + rows.length;
    this.matrix = new Matrix(rows, columnCount);
    this.basis = new Basis(this.matrix);
    this.lows = new Float64Array(width).fill(-Infinity);
    this.highs = new Float64Array(width).fill(Infinity);
    this.values = new Float64Array(width);
    this.reducedCosts = new Float64Array(width);
    this.costs = new Float64Array(width);
    this.residuals = new Float64Array(rows.length);
    this.byPosition = new Float64Array(rows.length);
    this.duals = new Float64Array(rows.length);
  }

  /** Roughly, the arithmetic operations so far. */
  get work(): number {
    return this.ownWork + this.basis.work;
  }

  setBounds(column: number, low: number, high: number): void {
    const unit = this.matrix.units[column];
    this.lows[column] = low / unit;
    this.highs[column] = high / unit;
  }

  setRowBounds(row: number, low: number, high: number): void {
    this.setBounds(this.matrix.columnCount + row, 0 - high, 0 - low);
  }

  /** The sum to minimise. */
  setCosts({ columns, coefficients }: SparseRow): void {
    const { costs } = this;
    costs.fill(0);
    let largest = 0;
    for (let i = 0; i < columns.length; i++) {
      costs[columns[i]] = coefficients[i] * this.matrix.units[columns[i]];
      largest = Math.max(largest, Math.abs(costs[columns[i]]));
    }
    this.costUnit = largest || 1;
    for (let i = 0; i < columns.length; i++) costs[columns[i]] /= this.costUnit;
    this.areCostsStale = true;
  }

  /**
   * Before the first solve: takes over another's bounds, costs and basis. The columns are the same,
   * and the first rows are its `kept` ones, among which are all its tight ones.
   */
  resume(other: Vertex, kept: readonly number[]): void {
    const { basis, byPosition: image } = this;
    const { columnCount, units } = this.matrix;
    const sourceOf = (column: number): number =>
      column < columnCount ? column : columnCount + kept[column - columnCount];
    for (let column = 0; column < columnCount + kept.length; column++) {
      const source = sourceOf(column);
      const ratio = other.matrix.units[source] / units[column];
      this.lows[column] = other.lows[source] * ratio;
      this.highs[column] = other.highs[source] * ratio;
      this.values[column] = other.values[source] * ratio;
      this.costs[column] = other.costs[source] / ratio;
    }
    this.costUnit = other.costUnit;
    const tight = new Set([...kept.keys()].filter((row) => other.isTight(kept[row])));
    for (const column of other.basis.columns) {
      if (column >= columnCount) continue;
      basis.express(column, image);
      let best = -1;
      for (const row of tight)
        if (best < 0 || Math.abs(image[row]) > Math.abs(image[best])) best = row;
      if (!(Math.abs(image[best]) > SMALLEST_PIVOT)) continue;
      tight.delete(best);
      basis.exchange(best, column, image);
    }
    this.ownWork = other.work + BUILD_PASSES * this.matrix.rowEntries.length;
    this.areCostsStale = true;
    this.refineValues();
  }

  /** Whether the row's slack is nonbasic. */
  isTight(row: number): boolean {
    return this.basis.positions[this.matrix.columnCount + row] === NONBASIC;
  }

  /** Before the first solve: where the column stays unless a bound or a cost moves it. */
  startAt(column: number, value: number): void {
    this.move(column, value / this.matrix.units[column]);
  }

  value(column: number): number {
    return this.values[column] * this.matrix.units[column];
  }

  /** The value, less any amount by which it misses its bounds. */
  valueWithinBounds(column: number): number {
    const value = Math.min(Math.max(this.values[column], this.lows[column]), this.highs[column]);
    return value * this.matrix.units[column];
  }

  /**
   * Writes a weight for each row, positive for its upper bound and negative for its lower. The
   * weighted sum of the rows, plus the costs, gives the reduced costs.
   */
  readDuals(weights: Float64Array): void {
    const { columnCount, rowCount, units } = this.matrix;
    for (let row = 0; row < rowCount; row++) {
      const slack = columnCount + row;
      const dual = this.reducedCosts[slack];
      weights[row] = Math.abs(dual) < 1e-14 ? 0 : (dual * this.costUnit) / units[slack];
    }
  }

  /** Moves a nonbasic column. The basic ones follow at the next `settle`. */
  protected move(column: number, value: number): void {
    const step = value - this.values[column];
    if (step === 0) return;
    this.values[column] = value;
    const { columnStarts, columnRows, columnEntries } = this.matrix;
    const end = columnStarts[column + 1];
    for (let at = columnStarts[column]; at < end; at++) {
      this.residuals[columnRows[at]] += step * columnEntries[at];
    }
    this.ownWork += end - columnStarts[column];
  }

  protected settle(): void {
    const { residuals, byPosition, basis, values } = this;
    byPosition.fill(0);
    for (let row = 0; row < residuals.length; row++) {
      if (residuals[row] !== 0) basis.addImage(row, residuals[row], byPosition);
      residuals[row] = 0;
    }
    for (let i = 0; i < byPosition.length; i++) values[basis.columns[i]] -= byPosition[i];
  }

  /** Puts each nonbasic column where it belongs. */
  protected place(): void {
    const { lows, highs, values, reducedCosts, reach } = this;
    const { positions } = this.basis;
    const { units } = this.matrix;
    for (let column = 0; column < values.length; column++) {
      if (positions[column] !== NONBASIC) continue;
      const low = lows[column];
      const high = highs[column];
      const cost = reducedCosts[column];
      let value = values[column];
      if (cost > DUAL_TOLERANCE) {
        value = low > -Infinity ? low : Math.min(high, 0) - reach / units[column];
      } else if (cost < -DUAL_TOLERANCE) {
        value = high < Infinity ? high : Math.max(low, 0) + reach / units[column];
      } else {
        if (Math.abs(value) * units[column] >= reach / 2) value = 0;
        value = value < low ? low : value > high ? high : value;
      }
      if (value !== values[column]) this.move(column, value);
    }
    this.ownWork += 2 * values.length;
    this.settle();
  }

  /** Removes the error that has built up in the values. */
  protected refineValues(): void {
    const { rowStarts, rowColumns, rowEntries } = this.matrix;
    const { residuals, values } = this;
    for (let row = 0; row < residuals.length; row++) {
      let sum = 0;
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        sum += rowEntries[at] * values[rowColumns[at]];
      }
      residuals[row] = sum;
    }
    this.ownWork += rowEntries.length;
    this.settle();
  }

  /** Works the reduced costs out afresh. The second round corrects the error of the first. */
  protected refineCosts(): void {
    const { reducedCosts, duals, basis } = this;
    reducedCosts.set(this.costs);
    for (let round = 0; round < 2; round++) {
      duals.fill(0);
      for (let position = 0; position < duals.length; position++) {
        const cost = reducedCosts[basis.columns[position]];
        if (Math.abs(cost) > 1e-16) basis.addRow(position, -cost, duals);
      }
      this.addRows(duals, reducedCosts);
    }
    for (let position = 0; position < duals.length; position++) {
      reducedCosts[basis.columns[position]] = 0;
    }
    this.areCostsStale = false;
  }

  /** Adds the rows, so weighted, to a vector by column. */
  protected addRows(weights: Float64Array, to: Float64Array): void {
    const { rowStarts, rowColumns, rowEntries } = this.matrix;
    for (let row = 0; row < weights.length; row++) {
      const weight = weights[row];
      if (weight === 0) continue;
      const end = rowStarts[row + 1];
      for (let at = rowStarts[row]; at < end; at++) to[rowColumns[at]] += weight * rowEntries[at];
      this.ownWork += end - rowStarts[row];
    }
  }
}
