/** table and regular: the allowed tuples, listed or as an automaton. */
import { remember } from "../builder.js";
import type { Conditions } from "../conditions.js";
import type { Regular, Table } from "../constraints.js";
import type { Assignment, Literal } from "../flat-model.js";
import { filter, forEach, map, type Pausable } from "../pausable.js";
import { inDomain, rangesFromValues } from "../ranges.js";

type Transition = Regular["transitions"][number];

export function tableHolds({ variables, rows }: Table, values: Assignment): boolean {
  for (const row of rows) {
    let i = 0;
    while (i < variables.length && row[i] === values[variables[i]]) i++;
    if (i === variables.length) return true;
  }
  return false;
}

export function* decomposeTable({ variables, rows }: Table, conditions: Conditions): Pausable {
  const { builder } = conditions;
  const live = yield* filter(rows, (row) =>
    variables.every((variable, i) => inDomain(builder.variables[variable], row[i])),
  );
  const matches = yield* map(live, (row) =>
    builder.and(variables.map((variable, i) => builder.equals(variable, row[i]))),
  );
  conditions.requireAny(matches);
  if (conditions.reified) return;
  for (const [i, variable] of variables.entries()) {
    const supports = new Map<number, Literal[]>();
    yield* forEach(live, (row, r) => remember(supports, row[i], () => []).push(matches[r]));
    conditions.imply({ kind: "member", variable, ranges: rangesFromValues(supports.keys()) });
    for (const [value, support] of supports) {
      const literals = [~builder.equals(variable, value), ...support];
      conditions.imply({ kind: "clause", literals });
      yield;
    }
  }
}

export function regularHolds(regular: Regular, values: Assignment): boolean {
  let states = new Set([regular.start]);
  for (const variable of regular.variables) {
    const next = new Set<number>();
    for (const transition of regular.transitions) {
      if (transition[1] === values[variable] && states.has(transition[0])) next.add(transition[2]);
    }
    states = next;
  }
  return regular.accepting.some((state) => states.has(state));
}

/** A literal for each step and state says that the word so far can lead there. */
export function* decomposeRegular(regular: Regular, conditions: Conditions): Pausable {
  const { builder } = conditions;
  let reached = new Map([[regular.start, builder.truth(true)]]);
  const steps = yield* liveTransitions(regular, conditions);
  for (const [step, transitions] of steps.entries()) {
    const variable = regular.variables[step];
    const ways = new Map<number, Literal[]>();
    yield* forEach(transitions, ([from, value, to]) => {
      const before = reached.get(from);
      if (before === undefined) return;
      remember(ways, to, () => []).push(builder.and([before, builder.equals(variable, value)]));
    });
    reached = new Map(Array.from(ways, ([state, literals]) => [state, builder.or(literals)]));
    const ranges = rangesFromValues(transitions.map(([, value]) => value));
    conditions.imply({ kind: "member", variable, ranges });
    conditions.imply({ kind: "clause", literals: [...reached.values()] });
  }
  conditions.requireAny(regular.accepting.flatMap((state) => reached.get(state) ?? []));
}

/** For each step, the transitions from which an accepting state can still be reached. */
function* liveTransitions(regular: Regular, { builder }: Conditions): Pausable<Transition[][]> {
  const steps: Transition[][] = [];
  let targets = new Set(regular.accepting);
  for (let step = regular.variables.length - 1; step >= 0; step--) {
    const domain = builder.variables[regular.variables[step]];
    const live = yield* filter(
      regular.transitions,
      ([, value, to]) => targets.has(to) && inDomain(domain, value),
    );
    steps.push(live);
    targets = new Set(live.map(([from]) => from));
  }
  return steps.reverse();
}
