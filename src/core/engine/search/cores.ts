/**
 * Core-guided search: guess that every term of the objective takes its least value. When some
 * cannot all do so, their sum becomes a new term with a higher minimum, and the bound rises.
 * Its inferences go to the root, so it is only for an engine that no later search will use.
 */
import { filter, forEach, map, type Pausable, sortedBy } from "../../model/pausable.js";
import { postLinear } from "../compile/linear.js";
import { isItemFixed, itemMax, itemMin, refView, type View } from "../compile/views.js";
import type { Machine } from "../machine.js";
import type { Item } from "../propagators/linears.js";
import { TRUE } from "../state/encoding.js";
import { Choice } from "./facts.js";
import type { Objectives } from "./objectives.js";
import { ORDINARY_TURN, type Tactic, type Turn, type TurnEnd } from "./turn.js";

const FULL_CORE_SHARE = 1;
const LEAST_CORE_SHARE = 0.05;
const MOST_SUMMED_TERMS = 200_000;
const LARGEST_SUM = 2 ** 50;

interface Guess {
  readonly item: Item;
  readonly atMost: number;
}

export class Cores implements Tactic {
  /** The objective is the constant plus each item times its weight. */
  private readonly weights = new Map<Item, number>();
  private constant = 0;
  /** Only terms of this weight or more are guessed. */
  private stratum = 0;
  private guesses: Guess[] = [];
  private core: Guess[] = [];
  /** How far above its minimum a lone term is allowed, so that a wide one does not creep. */
  private leeway = 0;
  private conflicts = 200;
  private drought = 0;
  private summedTerms = 0;
  private coresSinceLink = 0;

  private constructor(
    private readonly machine: Machine,
    private readonly objectives: Objectives,
  ) {}

  static *of(machine: Machine, objectives: Objectives, terms: readonly View[]): Pausable<Cores> {
    const cores = new Cores(machine, objectives);
    yield* forEach(terms, ({ item, scale, offset }) => {
      cores.weights.set(item, (cores.weights.get(item) ?? 0) + scale);
      cores.constant += offset;
      cores.stratum = Math.max(cores.stratum, scale / 2);
    });
    return cores;
  }

  share(): number {
    if (this.summedTerms > MOST_SUMMED_TERMS) return 0;
    return Math.max(LEAST_CORE_SHARE, FULL_CORE_SHARE / (1 + this.drought));
  }

  *begin(): Pausable<Turn> {
    const { store } = this.machine;
    if (this.core.length > 0) this.absorbCore();
    const weightOf = (item: Item): number => this.weights.get(item)!;
    const unfixed = yield* filter([...this.weights.keys()], (item) => !isItemFixed(store, item));
    const open = yield* sortedBy(unfixed, (item) => 0 - weightOf(item));
    this.stratum = Math.min(this.stratum, open.length > 0 ? weightOf(open[0]) : 0);
    const chosen = yield* filter(open, (item) => weightOf(item) >= this.stratum);
    const leeway = (item: Item): number =>
      open.length > 1
        ? 0
        : Math.min(this.leeway, Math.floor((itemMax(store, item) - itemMin(store, item)) / 2));
    this.guesses = yield* map(chosen, (item) => ({
      item,
      atMost: itemMin(store, item) + leeway(item),
    }));
    const guesses = yield* map(this.guesses, ({ item, atMost }) =>
      new Choice(store).itemAtMost(item, atMost),
    );
    return { ...ORDINARY_TURN, conflicts: this.conflicts, byActivity: true, guesses };
  }

  end(how: TurnEnd): void {
    if (how.by === "guesses") {
      this.core = how.failed.map((position) => this.guesses[position]);
      this.leeway = 2 * this.leeway + 1;
      this.drought = Math.max(0, this.drought - 1);
    } else if (how.by === "solution") this.stratum /= 2;
    else if (how.by === "budget") {
      this.leeway = Math.floor(this.leeway / 4);
      this.conflicts = Math.min(2000, Math.ceil(1.2 * this.conflicts));
      this.drought += 2;
    }
  }

  private absorbCore(): void {
    const { store, compiler } = this.machine;
    const { encoder } = compiler;
    const { core, weights } = this;
    this.core = [];
    store.searching = false;
    encoder.clause(core.map(({ item, atMost }) => encoder.atLeast(plain(item), atMost + 1)));
    const items = core.map(({ item }) => item);
    const least = items.reduce((sum, item) => sum + itemMin(store, item), 0);
    const most = items.reduce((sum, item) => sum + itemMax(store, item), 0);
    const isFresh = core.every(({ item, atMost }) => itemMin(store, item) === atMost);
    const extent = items.reduce((sum, item) => sum + this.magnitude(item), 0);
    if (core.length > 1 && isFresh && least < most && extent < LARGEST_SUM) {
      const weight = items.reduce(
        (lightest, item) => Math.min(lightest, weights.get(item)!),
        Infinity,
      );
      const sum = refView(store.newVariable(least + 1, most));
      postLinear(encoder, [-1, ...items.map(() => 1)], [sum, ...items.map(plain)], "=", 0, TRUE);
      for (const item of items) {
        const rest = weights.get(item)! - weight;
        if (rest > 0) weights.set(item, rest);
        else weights.delete(item);
      }
      weights.set(sum.item, weight);
      this.summedTerms += items.length;
      this.coresSinceLink++;
    }
    this.link();
    store.searching = true;
  }

  /** Passes the bound on, and now and then the whole new sum, so that the best solution limits its terms. */
  private link(): void {
    const { store, compiler } = this.machine;
    const { encoder } = compiler;
    const { view } = this.objectives;
    let bound = this.constant;
    let extent =
      Math.abs(this.constant) + view.scale * this.magnitude(view.item) + Math.abs(view.offset);
    for (const [item, weight] of this.weights) {
      bound += weight * itemMin(store, item);
      extent += weight * this.magnitude(item);
    }
    if (extent > LARGEST_SUM) return;
    encoder.raise(view, bound, TRUE);
    if (this.coresSinceLink < Math.max(4, this.weights.size / 8)) return;
    this.coresSinceLink = 0;
    this.summedTerms += this.weights.size;
    const views = [view, ...[...this.weights.keys()].map(plain)];
    postLinear(encoder, [-1, ...this.weights.values()], views, "<=", 0 - this.constant, TRUE);
  }

  private magnitude(item: Item): number {
    const { store } = this.machine;
    return Math.max(1, -itemMin(store, item), itemMax(store, item));
  }
}

function plain(item: Item): View {
  return { item, scale: 1, offset: 0 };
}
