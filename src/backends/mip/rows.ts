import { withRoom } from "../../core/engine/state/arrays.js";
import type { ModelBuilder } from "../../core/model/builder.js";
import type { Literal, VariableId } from "../../core/model/flat-model.js";
import { Refusal, tooLarge } from "../errors.js";
import { DomainTable } from "./domain-table.js";
import { Row, type Terms } from "./row.js";

export function terms(pairs: readonly (readonly [coefficient: number, Literal])[]): Terms {
  return { coefficients: pairs.map((pair) => pair[0]), variables: pairs.map((pair) => pair[1]) };
}

export function sumOf(variables: readonly Literal[], coefficient = 1): Terms {
  return { coefficients: variables.map(() => coefficient), variables };
}

export function negated({ coefficients, variables }: Terms): Terms {
  return { coefficients: coefficients.map((coefficient) => -coefficient), variables };
}

/** In doubles, larger integers leave too few digits for a solver's tolerances. */
const LARGEST_VALUE = 2 ** 31;
/** Solvers drop smaller coefficients, and reject larger ones. */
const REAL_COEFFICIENTS = { min: 1e-9, max: 1e15 };

/** The constraint matrix in the making. Its entries name variables, not yet columns. */
export class Rows {
  readonly starts = [0];
  /** These two have room to spare past `entryCount`. */
  variables: Int32Array;
  values: Float64Array;
  entryCount = 0;
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** For each row, the index of the flat constraint that it came from. */
  readonly sources: number[] = [];
  source = -1;
  readonly domains: DomainTable;
  private readonly row: Row;

  /** Without `largestCoefficient` the rows are for a file: nothing is shifted, and little refused. */
  constructor(
    private readonly builder: ModelBuilder,
    expectedEntries: number,
    private readonly largestCoefficient?: number,
  ) {
    this.variables = new Int32Array(expectedEntries);
    this.values = new Float64Array(expectedEntries);
    this.domains = new DomainTable(builder.variables);
    this.row = new Row(this.domains);
  }

  /** What a column of 0 stands for. Integers far from 0, such as dates, are shifted to it. */
  originOf(id: VariableId): number {
    const { min, max, real } = this.domains;
    if (real[id] === 1 || this.largestCoefficient === undefined) return 0;
    return min[id] > 1000 ? min[id] : max[id] < -1000 ? max[id] : 0;
  }

  add(sum: Terms, relation: "<=" | "=", limit: number, when?: Literal): void {
    const truth = when === undefined || this.builder.truthOf(when);
    if (truth === false) return;
    if (!truth && relation === "=") {
      this.add(sum, "<=", limit, when);
      this.add(negated(sum), "<=", -limit, when);
      return;
    }
    const { row } = this;
    row.gather(sum, limit);
    const divisible = !row.whole || row.reduce(relation);
    const { min, max } = row.bounds();
    if (divisible && max <= row.limit && (relation === "<=" || min >= row.limit)) return;
    const outside = min > row.limit || (relation === "=" && max < row.limit);
    const slack = row.whole ? 0 : 1e-9 * Math.max(1, Math.abs(limit));
    const hopeless = !divisible || (outside && Math.max(min - row.limit, row.limit - max) > slack);
    if (hopeless && truth) this.addTrivial(false);
    else if (hopeless) this.add(sumOf([when!]), "<=", 0);
    else if (truth) this.store(relation);
    else this.add(row.plus(max - row.limit, when!), "<=", max);
  }

  /** A row that always or never holds, since formats and solvers stumble over empty ones. */
  addTrivial(holds: boolean): void {
    this.row.gather(sumOf([this.builder.boolean()]), holds ? 1 : -1);
    this.store("<=");
  }

  /** The objective `sum + constant`, as a row whose limit is minus its offset. */
  gatherCosts(sum: Terms, constant: number): Row {
    const costs = new Row(this.domains);
    costs.gather(sum, -constant);
    for (let i = 0; this.largestCoefficient && i < costs.length; i++) {
      if (this.domains.real[costs.variables[i]] === 1) continue;
      this.checkWidth(costs.variables[i]);
      const cost = Math.abs(costs.coefficients[i]);
      if (cost > LARGEST_VALUE) throw tooLarge("a coefficient", cost, LARGEST_VALUE);
    }
    return costs;
  }

  private store(relation: "<=" | "="): void {
    const { row, entryCount } = this;
    if (row.length === 0) return;
    this.entryCount += row.length;
    const variables = (this.variables = withRoom(this.variables, this.entryCount));
    const values = (this.values = withRoom(this.values, this.entryCount));
    let { limit } = row;
    for (let i = 0; i < row.length; i++) {
      const id = (variables[entryCount + i] = row.variables[i]);
      const coefficient = (values[entryCount + i] = row.coefficients[i]);
      this.check(coefficient, id);
      limit -= coefficient * this.originOf(id);
    }
    const largest = row.whole && this.largestCoefficient ? LARGEST_VALUE : 1e20;
    if (!(Math.abs(limit) <= largest)) throw tooLarge("a constant", limit, largest);
    this.starts.push(this.entryCount);
    this.lower.push(relation === "=" ? limit + 0 : -Infinity);
    this.upper.push(limit + 0);
    this.sources.push(this.source);
  }

  private check(coefficient: number, id: VariableId): void {
    const size = Math.abs(coefficient);
    const largest = this.domains.real[id] === 1 ? undefined : this.largestCoefficient;
    if (!(size <= (largest ?? REAL_COEFFICIENTS.max))) {
      throw tooLarge("a coefficient or big-M", size, largest ?? REAL_COEFFICIENTS.max);
    }
    if (this.largestCoefficient && size <= REAL_COEFFICIENTS.min) {
      throw new Refusal("BACKEND_NUMBERS", `its coefficient ${coefficient} would be taken for 0`);
    }
    if (largest) this.checkWidth(id);
  }

  private checkWidth(id: VariableId): void {
    const origin = this.originOf(id);
    const width = Math.max(this.domains.max[id] - origin, origin - this.domains.min[id]);
    if (width > LARGEST_VALUE) throw tooLarge("an integer range", width, LARGEST_VALUE);
  }
}
