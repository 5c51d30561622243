import type { VariableId, VariableSelection } from "../../model/flat-model.js";
import { isItemFixed, itemMax, itemMin, itemRanges, itemSize } from "../compile/views.js";
import type { Machine } from "../machine.js";
import type { Store } from "../state/store.js";
import { impactsOf } from "./impact.js";
import type { Random } from "./random.js";
import { nthValue } from "./values.js";

/** Scores a position; the lowest wins. */
type Score = (position: number) => number;

/** A built-in variable selector over some variables. Ties go to the earlier one. */
export class VariableOrder {
  visits = 0;
  readonly items: Int32Array;
  private readonly store: Store;
  private readonly scores: readonly Score[];

  constructor(
    machine: Machine,
    variables: readonly VariableId[],
    selection: VariableSelection,
    random: Random,
  ) {
    this.store = machine.store;
    this.items = new Int32Array(variables.length);
    for (let i = 0; i < variables.length; i++) this.items[i] = machine.view(variables[i]).item;
    this.scores = scoresFor(machine, variables, this.items, selection, random);
  }

  /** The first position from this one on that is not fixed, or else the length. */
  nextOpen(from: number): number {
    const { store, items } = this;
    let position = from;
    while (position < items.length && isItemFixed(store, items[position])) position++;
    return position;
  }

  /** The position to branch on, given the first that is open. */
  best(first: number): number {
    const { store, items, scores } = this;
    if (scores.length === 0) return first;
    this.visits += items.length - first;
    const [score, tieBreak] = scores;
    let best = first;
    let bestScore = score(first);
    let bestTie = tieBreak ? tieBreak(first) : 0;
    for (let position = first + 1; position < items.length; position++) {
      if (isItemFixed(store, items[position])) continue;
      const own = score(position);
      if (own > bestScore) continue;
      const tie = tieBreak ? tieBreak(position) : 0;
      if (own === bestScore && tie >= bestTie) continue;
      best = position;
      bestScore = own;
      bestTie = tie;
    }
    return best;
  }
}

function scoresFor(
  machine: Machine,
  variables: readonly VariableId[],
  items: Int32Array,
  selection: VariableSelection,
  random: Random,
): Score[] {
  const { store } = machine;
  const scales = new Float64Array(variables.length);
  const offsets = new Float64Array(variables.length);
  for (let i = 0; i < variables.length && selection !== "INPUT_ORDER"; i++) {
    ({ scale: scales[i], offset: offsets[i] } = machine.view(variables[i]));
  }
  const size: Score = (at) => itemSize(store, items[at]);
  const min: Score = (at) => scales[at] * itemMin(store, items[at]) + offsets[at];
  const degree: Score = (at) => machine.degree(variables[at]);
  const weight: Score = (at) => degree(at) + machine.learner.analysis.conflictsOf(items[at]);
  const chance: Score = () => random.fraction();
  switch (selection) {
    case "INPUT_ORDER":
      return [];
    case "MIN_VALUE":
      return [min];
    case "MAX_VALUE":
      return [(at) => 0 - scales[at] * itemMax(store, items[at]) - offsets[at]];
    case "MIN_DOMAIN":
      return [size];
    case "MIN_DOMAIN_MIN_VALUE":
      return [size, min];
    case "MIN_DOMAIN_RANDOM":
      return [size, chance];
    case "RANDOM":
      return [chance];
    case "MIN_DOMAIN_MAX_DEGREE":
      return [size, (at) => -degree(at)];
    case "MIN_DOMAIN_OVER_DEGREE":
      return [(at) => size(at) / degree(at)];
    case "MIN_DOMAIN_OVER_WEIGHTED_DEGREE":
      return [(at) => size(at) / weight(at)];
    case "MAX_WEIGHTED_DEGREE":
      return [(at) => -weight(at)];
    case "MAX_IMPACT":
      return [(at) => -mean(impactsOf(machine, items[at]).map(({ impact }) => impact))];
    case "MAX_DEGREE":
      return [(at) => -degree(at)];
    case "MAX_REGRET":
      return [
        (at) => min(at) - scales[at] * nthValue(itemRanges(store, items[at]), 1) - offsets[at],
      ];
    case "MAX_DOMAIN":
      return [(at) => -size(at)];
    case "MAX_DOMAIN_RANDOM":
      return [(at) => -size(at), chance];
  }
}

function mean(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
}
