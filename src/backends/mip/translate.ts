import type { FlatModel, VariableId } from "../../core/model/flat-model.js";
import { inDomain } from "../../core/model/ranges.js";
import { naming } from "../errors.js";
import { Linearizer } from "./linearizer.js";
import { type Definition, defineObjective } from "./objective.js";
import type { MipProblem } from "./problem.js";
import type { Row } from "./row.js";
import type { Rows } from "./rows.js";

export interface Translation {
  readonly problem: MipProblem;
  /** The variable of each column. Those past the model's are helpers. */
  readonly columnVariables: Int32Array;
  /** The index of the flat constraint that each row came from, or -1. */
  readonly rowSources: readonly number[];
  /** The value of each of the model's variables, from those of the columns. */
  assignment(columns: ArrayLike<number>): Float64Array;
  /** Values of variables as values of columns, less those that have no column or do not fit it. */
  columnValues(values: readonly (readonly [VariableId, number])[]): [number, number][];
}

const NO_OBJECTIVE: Definition = { coefficients: [], variables: [], constant: 0 };

/**
 * The MIP form of a model with at most one objective. `target` names its reader in refusals. With
 * no `largestCoefficient` it is for a file, where every visible variable is a column as it stands.
 */
export function translate(
  model: FlatModel,
  target: string,
  largestCoefficient?: number,
): Translation {
  const forFile = largestCoefficient === undefined;
  const objective = model.objectives.at(0);
  const definition = objective ? defineObjective(model, objective.variable) : NO_OBJECTIVE;
  const keepsColumn = forFile && objective && !model.variables[objective.variable].hidden;
  const replaced = keepsColumn ? undefined : definition.replaces;

  const linearizer = new Linearizer(model, replaced, largestCoefficient);
  const { rows } = linearizer;
  const costs = naming(
    target,
    () => linearizer.subject(),
    () => {
      const gathered = rows.gatherCosts(definition, definition.constant);
      linearizer.addModel();
      return gathered;
    },
  );

  const domains = linearizer.builder.variables;
  const columnOf = numberColumns(rows, costs, (id) => forFile && !domains[id].hidden);
  const columnVariables = variablesOfColumns(columnOf);
  return {
    problem: {
      sense: objective?.sense ?? "minimize",
      ...costsOf(costs, rows, columnOf, columnVariables.length),
      ...columnsOf(columnVariables, rows),
      ...matrixOf(rows, columnOf),
    },
    columnVariables,
    rowSources: rows.sources,
    assignment(columns) {
      const values = variableValues(columns, rows, columnOf, model.variables.length);
      if (replaced !== undefined) values[objective!.variable] = valueOf(definition, values);
      return values;
    },
    columnValues: (values) =>
      values.flatMap(([id, value]): [number, number][] => {
        const fits = columnOf[id] >= 0 && inDomain(domains[id], value);
        return fits ? [[columnOf[id], value - rows.originOf(id)]] : [];
      }),
  };
}

/** The column of each variable, or -1 for one that no row and no cost needs. */
function numberColumns(rows: Rows, costs: Row, isKept: (id: VariableId) => boolean): Int32Array {
  const columnOf = new Int32Array(rows.domains.size);
  for (let k = 0; k < rows.entryCount; k++) columnOf[rows.variables[k]] = 1;
  for (let i = 0; i < costs.length; i++) columnOf[costs.variables[i]] = 1;
  for (let id = 0, count = 0; id < columnOf.length; id++) {
    columnOf[id] = columnOf[id] === 1 || isKept(id) ? count++ : -1;
  }
  return columnOf;
}

function variablesOfColumns(columnOf: Int32Array): Int32Array {
  const variables = new Int32Array(columnOf.length);
  let count = 0;
  for (let id = 0; id < columnOf.length; id++) if (columnOf[id] >= 0) variables[count++] = id;
  return variables.subarray(0, count);
}

function costsOf(
  costs: Row,
  rows: Rows,
  columnOf: Int32Array,
  columnCount: number,
): Pick<MipProblem, "cost" | "offset"> {
  const cost = new Float64Array(columnCount);
  let offset = -costs.limit;
  for (let i = 0; i < costs.length; i++) {
    cost[columnOf[costs.variables[i]]] = costs.coefficients[i];
    offset += costs.coefficients[i] * rows.originOf(costs.variables[i]);
  }
  return { cost, offset: offset + 0 };
}

function columnsOf(
  variables: Int32Array,
  rows: Rows,
): Pick<MipProblem, "columnLower" | "columnUpper" | "integer"> {
  const { min, max, real } = rows.domains;
  const columnLower = new Float64Array(variables.length);
  const columnUpper = new Float64Array(variables.length);
  const integer = new Int32Array(variables.length);
  for (let j = 0; j < variables.length; j++) {
    const id = variables[j];
    const origin = rows.originOf(id);
    columnLower[j] = min[id] - origin;
    columnUpper[j] = max[id] - origin;
    if (real[id] === 0) integer[j] = 1;
  }
  return { columnLower, columnUpper, integer };
}

function matrixOf(
  rows: Rows,
  columnOf: Int32Array,
): Pick<MipProblem, "rowStarts" | "entryColumns" | "entryValues" | "rowLower" | "rowUpper"> {
  // The rows are finished with, so their arrays are taken over where they have no room to spare.
  const isFull = rows.values.length === rows.entryCount;
  const entryColumns = isFull ? rows.variables : rows.variables.slice(0, rows.entryCount);
  for (let k = 0; k < entryColumns.length; k++) entryColumns[k] = columnOf[entryColumns[k]];
  return {
    rowStarts: new Int32Array(rows.starts),
    entryColumns,
    entryValues: isFull ? rows.values : rows.values.slice(0, rows.entryCount),
    rowLower: new Float64Array(rows.lower),
    rowUpper: new Float64Array(rows.upper),
  };
}

function variableValues(
  columns: ArrayLike<number>,
  rows: Rows,
  columnOf: Int32Array,
  count: number,
): Float64Array {
  const { min, max, real } = rows.domains;
  const values = new Float64Array(count);
  for (let id = 0; id < count; id++) {
    const j = columnOf[id];
    if (j < 0) values[id] = real[id] === 1 ? Math.min(Math.max(0, min[id]), max[id]) : min[id];
    else values[id] = real[id] === 1 ? columns[j] : Math.round(columns[j]) + rows.originOf(id);
  }
  return values;
}

function valueOf({ coefficients, variables, constant }: Definition, values: Float64Array): number {
  let sum = constant;
  for (let i = 0; i < variables.length; i++) sum += coefficients[i] * values[variables[i]];
  return sum;
}
