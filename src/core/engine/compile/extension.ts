/** Tables and automata as clauses, on which unit propagation removes every unsupported value. */
import type { Regular } from "../../model/constraints.js";
import { filter, forEach, map, type Pausable } from "../../model/pausable.js";
import { type Lit, TRUE } from "../state/encoding.js";
import type { Encoder } from "./encoder.js";
import { type View, viewContains } from "./views.js";

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

/** Under the guard, the view takes only a value that one of its supports backs. */
function* requireSupport(
  encoder: Encoder,
  view: View,
  supports: Map<number, Lit[]>,
  guard: Lit,
): Pausable {
  yield* encoder.keepOnly(view, [...supports.keys()], guard);
  for (const [value, lits] of supports) {
    encoder.clause([guard ^ 1, encoder.equals(view, value) ^ 1, ...lits]);
    yield;
  }
}

export function* encodeTable(
  encoder: Encoder,
  views: readonly View[],
  allRows: readonly (readonly number[])[],
  guard: Lit,
): Pausable {
  const { store } = encoder;
  const rows = yield* filter(allRows, (row) =>
    views.every((view, i) => viewContains(store, view, row[i])),
  );
  if (rows.length === 0) return encoder.clause([guard ^ 1]);
  const open = [...views.keys()].filter((column) => !encoder.isFixed(views[column]));
  const cell = (row: readonly number[], column: number): Lit =>
    encoder.equals(views[column], row[column]);
  const chosen = open.length > 2 ? yield* map(rows, () => store.newBoolean()) : undefined;
  for (const column of open) {
    const supports = new Map<number, Lit[]>();
    const other = open[0] === column ? open[1] : open[0];
    yield* forEach(rows, (row, r) => {
      if (chosen) encoder.clause([chosen[r] ^ 1, cell(row, column)]);
      append(supports, row[column], chosen?.[r] ?? (other === undefined ? TRUE : cell(row, other)));
    });
    yield* requireSupport(encoder, views[column], supports, guard);
  }
}

/** The values that lead from one state to another, at one step. */
interface Edge {
  readonly from: number;
  readonly to: number;
  readonly values: number[];
}

export function* encodeRegular(
  encoder: Encoder,
  views: readonly View[],
  automaton: Regular,
  guard: Lit,
): Pausable {
  const { store } = encoder;
  const layers = yield* unroll(encoder, views, automaton);
  const accepts =
    views.length > 0 ? layers[0].length > 0 : automaton.accepting.includes(automaton.start);
  if (!accepts) return encoder.clause([guard ^ 1]);
  let states = new Map([[automaton.start, guard]]);
  for (const [step, edges] of layers.entries()) {
    const leaving = new Map<number, Edge[]>();
    const entering = new Map<number, Edge[]>();
    for (const edge of edges) {
      append(leaving, edge.from, edge);
      append(entering, edge.to, edge);
    }
    const nextStates = new Map<number, Lit>();
    for (const state of entering.keys()) {
      nextStates.set(state, entering.size === 1 ? guard : store.newBoolean());
    }
    const taken = new Map<Edge, Lit>();
    const supports = new Map<number, Lit[]>();
    yield* forEach(edges, (edge) => {
      const [from, to] = [states.get(edge.from)!, nextStates.get(edge.to)!];
      // A state's only edge needs no Boolean of its own.
      const shared = leaving.get(edge.from)!.length === 1 ? from : undefined;
      const lit = shared ?? (entering.get(edge.to)!.length === 1 ? to : store.newBoolean());
      taken.set(edge, lit);
      encoder.clause([lit ^ 1, from]);
      encoder.clause([lit ^ 1, to]);
      if (edge.values.length < encoder.size(views[step])) {
        encoder.clause([
          lit ^ 1,
          ...edge.values.map((value) => encoder.equals(views[step], value)),
        ]);
      }
      for (const value of edge.values) append(supports, value, lit);
    });
    for (const [ends, lits] of [
      [leaving, states],
      [entering, nextStates],
    ] as const) {
      for (const [state, own] of ends) {
        encoder.clause([lits.get(state)! ^ 1, ...own.map((edge) => taken.get(edge)!)]);
      }
    }
    yield* requireSupport(encoder, views[step], supports, guard);
    states = nextStates;
  }
}

/** The edges of each step that lie on a path from the start to an accepting state. */
function* unroll(encoder: Encoder, views: readonly View[], automaton: Regular): Pausable<Edge[][]> {
  const moves = new Map<number, Map<number, Set<number>>>();
  yield* forEach(automaton.transitions, ([from, value, to]) => {
    const targets = moves.get(from) ?? new Map<number, Set<number>>();
    moves.set(from, targets.set(to, (targets.get(to) ?? new Set<number>()).add(value)));
  });
  let live = new Set([automaton.start]);
  const layers: Edge[][] = [];
  for (const view of views) {
    const edges: Edge[] = [];
    yield* forEach([...live], (from) => {
      for (const [to, labels] of moves.get(from) ?? []) {
        const values = [...labels].filter((value) => viewContains(encoder.store, view, value));
        if (values.length > 0) edges.push({ from, to, values });
      }
    });
    live = new Set(edges.map((edge) => edge.to));
    layers.push(edges);
  }
  live = new Set(automaton.accepting);
  for (let step = layers.length - 1; step >= 0; step--) {
    layers[step] = yield* filter(layers[step], (edge) => live.has(edge.to));
    live = new Set(layers[step].map((edge) => edge.from));
  }
  return layers;
}
