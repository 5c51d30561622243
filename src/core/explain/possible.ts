/**
 * The values that variables take in some solution. Each search asks for one in a range of values
 * not seen yet: a failure rules out the whole range, and a solution counts for every variable.
 */
import type { Fact, SearchEvent } from "../engine/contract.js";
import type { Engine } from "../engine/engine.js";
import { CspError } from "../errors.js";
import type { FlatModel, VariableId } from "../model/flat-model.js";
import { describeVariable } from "../model/names.js";
import { forEach } from "../model/pausable.js";
import { rangesOf } from "../model/ranges.js";
import type { Status } from "../run/runner.js";
import type { Budget } from "./budget.js";

/** For one variable. Each takes a search, so a domain of millions would never be done. */
const MAX_POSSIBLE_VALUES = 10_000;

export interface Possible {
  readonly status: Status;
  /** False if the budget ran out: then more values may be possible. */
  readonly complete: boolean;
  readonly values: ReadonlyMap<VariableId, ReadonlySet<number>>;
}

export async function findPossible(
  engine: Engine,
  model: FlatModel,
  variables: readonly VariableId[],
  choices: readonly Fact[],
  budget: Budget,
): Promise<Possible> {
  const values = new Map<VariableId, Set<number>>();
  const unsettled: Unsettled[] = [];
  await budget.finish(
    forEach(variables, (variable) => {
      if (values.has(variable)) return;
      const left = new Unsettled(variable, rangesOf(model.variables[variable]));
      values.set(variable, left.seen);
      unsettled.push(left);
    }),
  );
  let settledCount = 0;
  const forEachUnsettled = (visit: (left: Unsettled) => void): Promise<void> =>
    budget.finish(forEach(unsettled.slice(settledCount), visit));

  const ask = async (facts: readonly Fact[]): Promise<SearchEvent> => {
    // Aiming every variable at a new value lets one solution settle many.
    const hints: [VariableId, number][] = [];
    await forEachUnsettled((left) => {
      const value = left.aim();
      if (value !== undefined) hints.push([left.variable, value]);
    });
    const assumptions = choices.concat(facts);
    const request = { steps: model.search, freeSearch: true, assumptions, hints };
    const search = engine.search({ goal: "one", ...request });
    const event = await budget.run(search);
    if (event !== "solution") return event;
    await forEachUnsettled(({ variable, seen }) => {
      if (seen.add(search.values![variable]).size > MAX_POSSIBLE_VALUES)
        throw tooMany(model, variable);
    });
    return event;
  };

  const first = await ask([]);
  if (first === "paused") return { status: "UNKNOWN", complete: false, values };
  if (first === "exhausted") return { status: "UNSATISFIABLE", complete: true, values };
  for (const left of unsettled) {
    const { variable } = left;
    for (let range = left.next(); range; range = left.next()) {
      const event = await ask([
        { variable, relation: ">=", value: range[0] },
        { variable, relation: "<=", value: range[1] },
      ]);
      if (event === "paused") return { status: "SATISFIED", complete: false, values };
      if (event === "exhausted") left.ruleOutUpTo(range[1]);
    }
    settledCount++;
  }
  return { status: "SATISFIED", complete: true, values };
}

/** The part of a domain that is still to be gone through, from the bottom up. */
class Unsettled {
  readonly seen = new Set<number>();
  private at = 0;
  private from: number;
  private turn = 0;

  constructor(
    readonly variable: VariableId,
    private readonly ranges: readonly number[],
  ) {
    this.from = ranges[0];
  }

  /** The lowest range that holds no value seen, and starts in the domain. */
  next(): [min: number, max: number] | undefined {
    if (!this.skipSeen()) return undefined;
    let to = this.ranges.at(-1)!;
    for (const value of this.seen) if (value > this.from && value <= to) to = value - 1;
    return [this.from, to];
  }

  ruleOutUpTo(value: number): void {
    this.from = value + 1;
  }

  /** Some value not seen. It varies, so that an impossible one does not hold up the rest. */
  aim(): number | undefined {
    if (!this.skipSeen()) return undefined;
    const value = this.from + (this.turn++ % (this.ranges[this.at + 1] - this.from + 1));
    return this.seen.has(value) ? this.from : value;
  }

  private skipSeen(): boolean {
    for (const { ranges } = this; this.at < ranges.length; this.at += 2) {
      this.from = Math.max(this.from, ranges[this.at]);
      while (this.seen.has(this.from)) this.from++;
      if (this.from <= ranges[this.at + 1]) return true;
    }
    return false;
  }
}

function tooMany(model: FlatModel, variable: VariableId): CspError {
  return new CspError(
    "TOO_LARGE",
    `${describeVariable(model, variable)} has more than ${MAX_POSSIBLE_VALUES.toLocaleString("en")} ` +
      "possible values, too many to list. Ask for the other variables with the option names.",
  );
}
