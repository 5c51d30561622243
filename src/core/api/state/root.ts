import type { Domains, SearchNode } from "../../engine/contract.js";
import { Engine } from "../../engine/engine.js";
import { CspError } from "../../errors.js";
import type { FlatModel } from "../../model/flat-model.js";
import type { Mark } from "../lowering/store.js";

/** Propagator runs after a post. A full fixpoint each time would make long chains quadratic. */
const EARLY_BUDGET = 300;
const LATE_BUDGET = 16;
const EARLY_POSTS = 2000;

/** A problem's domains before search, from an engine that is made on first need. */
export class Root {
  private engine: Engine | undefined;
  private model: FlatModel | undefined;
  private loadedVariables = 0;
  private loadedConstraints = 0;
  private propagating = false;

  /** `liveModel` gives a model over the store's own arrays. */
  constructor(private readonly liveModel: () => FlatModel) {}

  /** False if the latest post is seen at once to fail. */
  accepts(postCount: number): boolean {
    return this.propagate(postCount <= EARLY_POSTS ? EARLY_BUDGET : LATE_BUDGET);
  }

  /** Undefined if propagation shows that there is no solution. */
  domains(): Domains | undefined {
    return this.propagate(Infinity) ? this.engine!.domains : undefined;
  }

  /** Call `domains` first. */
  node(seed: number | undefined): SearchNode {
    return this.engine!.root(seed);
  }

  rolledBackTo({ variables, constraints }: Mark): void {
    if (this.loadedVariables > variables || this.loadedConstraints > constraints) this.discard();
  }

  discard(): void {
    this.engine = undefined;
    this.loadedVariables = this.loadedConstraints = 0;
  }

  private propagate(budget: number): boolean {
    if (this.propagating) {
      throw new CspError(
        "BUSY",
        "A constraint's own functions cannot use the problem. Use the arguments they are given.",
      );
    }
    this.engine ??= new Engine((this.model = this.liveModel()), { presolve: false });
    this.loadedVariables = this.model!.variables.length;
    this.loadedConstraints = this.model!.constraints.length;
    this.propagating = true;
    try {
      return this.engine.propagate(budget);
    } catch (error) {
      this.discard();
      throw error;
    } finally {
      this.propagating = false;
    }
  }
}
