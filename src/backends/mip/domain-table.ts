import { withRoom } from "../../core/engine/state/arrays.js";
import type { FlatVariable, VariableId } from "../../core/model/flat-model.js";

/** The bounds of a growing list of variables. Rows read them at random, which suits flat arrays. */
export class DomainTable {
  min = new Float64Array(0);
  max = new Float64Array(0);
  real = new Uint8Array(0);
  size = 0;

  constructor(private readonly variables: readonly FlatVariable[]) {}

  /** Takes in the variables that were added since the last call. */
  update(): void {
    const { variables } = this;
    if (this.size === variables.length) return;
    const min = (this.min = withRoom(this.min, variables.length));
    const max = (this.max = withRoom(this.max, variables.length));
    const real = (this.real = withRoom(this.real, variables.length));
    for (let id = this.size; id < variables.length; id++) {
      const variable = variables[id];
      min[id] = variable.min;
      max[id] = variable.max;
      if (variable.real) real[id] = 1;
    }
    this.size = variables.length;
  }

  magnitude(id: VariableId): number {
    return Math.max(Math.abs(this.min[id]), Math.abs(this.max[id]));
  }
}
