/**
 * Large neighbourhood search: keep most of the best solution, and search the rest briefly. Each
 * kind of neighbourhood grows when it turns out empty, and shrinks when it is too hard.
 */
import type { VariableId } from "../../model/flat-model.js";
import { forEach, type Pausable, sortedBy } from "../../model/pausable.js";
import type { Machine } from "../machine.js";
import type { Item } from "../propagators/linears.js";
import type { ActivityBrancher } from "./activity-brancher.js";
import type { Branching } from "./branching.js";
import type { Random } from "./random.js";
import { ORDINARY_TURN, type Tactic, type Turn, type TurnEnd } from "./turn.js";

const GROWTH = 1.1;
const CONFLICTS_PER_NEIGHBOURHOOD = 50;
const FULL_SHARE = 2;
const LEAST_SHARE = 0.1;
/** After this many turns in vain, the share is halved. */
const PATIENCE = 20;
const LEAST_MERIT = 0.1;

/** Orders the items so that those to free come first. */
type Ordering = (items: readonly Item[]) => Item[] | Pausable<Item[]>;

interface Kind {
  readonly order: Ordering;
  /** Whether the freed part is rebuilt cheapest first, rather than by activity. */
  readonly isGreedy: boolean;
  freed: number;
  /** Recent solutions found, which sets how often it is tried. */
  merit: number;
}

export class Neighbourhoods implements Tactic {
  private readonly items: readonly Item[];
  private readonly brancher: ActivityBrancher;
  private readonly kinds: Kind[];
  private current: Kind;
  /** Turns since the last one that found a solution. */
  private drought = 0;

  constructor(
    private readonly machine: Machine,
    { decisionItems, activity }: Branching,
    private readonly costs: readonly Item[],
    private readonly random: Random,
    private readonly hasSolution: () => boolean,
  ) {
    this.items = decisionItems;
    this.brancher = activity;
    const scattered = (all: readonly Item[]): Item[] => random.shuffle([...all]);
    const stretch = (all: readonly Item[]): Item[] => {
      const start = random.below(all.length);
      return all.slice(start).concat(all.slice(0, start));
    };
    function* byValue(all: readonly Item[]): Pausable<Item[]> {
      return stretch(yield* sortedBy(scattered(all), (item) => activity.targetOf(item) || 0));
    }
    const tours = machine.model.constraints.flatMap((one) =>
      "next" in one && one.next.length > 0 ? [one.next] : [],
    );
    const legs: Ordering = () => this.legsOf(tours[random.below(tours.length)]);
    const orders = [scattered, stretch, byValue, ...(tours.length > 0 ? [legs] : [])];
    this.kinds = orders.flatMap((order) =>
      (costs.length > 0 ? [false, true] : [false]).map((isGreedy) => ({
        order,
        isGreedy,
        freed: 0.15,
        merit: 1,
      })),
    );
    this.current = this.kinds[0];
  }

  share(): number {
    if (!this.hasSolution() || this.items.length < 4) return 0;
    return Math.max(LEAST_SHARE, FULL_SHARE / (1 + this.drought / PATIENCE));
  }

  *begin(): Pausable<Turn> {
    const { random } = this;
    let draw = random.fraction() * this.kinds.reduce((sum, { merit }) => sum + merit, 0);
    const kind = (this.current =
      this.kinds.find(({ merit }) => (draw -= merit) < 0) ?? this.current);
    const order = kind.order(this.items);
    const ordered = Array.isArray(order) ? order : yield* order;
    const kept = ordered.slice(Math.ceil(kind.freed * ordered.length));
    return {
      ...ORDINARY_TURN,
      conflicts: CONFLICTS_PER_NEIGHBOURHOOD,
      byActivity: true,
      followsBest: random.below(2) === 0,
      guide: (yield* this.orderingsAmong(kept)) ?? random.shuffle(kept),
      lowered: kind.isGreedy ? random.shuffle([...this.costs]) : [],
    };
  }

  end({ by }: TurnEnd): void {
    const kind = this.current;
    this.drought = by === "solution" ? 0 : this.drought + 1;
    kind.merit = Math.max(LEAST_MERIT, 0.8 * kind.merit + (by === "solution" ? 0.5 : 0));
    if (by === "guide") kind.freed = Math.min(0.9, kind.freed * GROWTH);
    else if (by === "budget") kind.freed = Math.max(2 / this.items.length, kind.freed / GROWTH);
  }

  /** Follows the best tour from a few nodes at once, so that whole legs of it are freed. */
  private legsOf(next: readonly VariableId[]): Item[] {
    const { machine, random } = this;
    const nodes = new Set(
      Array.from({ length: 1 + random.below(3) }, () => random.below(next.length)),
    );
    for (const node of nodes) {
      const { item, scale, offset } = machine.view(next[node]);
      const successor = scale * this.brancher.targetOf(item) + offset;
      if (successor >= 0 && successor < next.length) nodes.add(successor);
    }
    const rest = random.shuffle([...next.keys()].filter((node) => !nodes.has(node)));
    // Nodes that the tour leaves out are mixed in, so that they get a chance to join it.
    const order = [...nodes].flatMap((node, i) => (i < rest.length ? [node, rest[i]] : [node]));
    return [...order, ...rest.slice(nodes.size)].map((node) => machine.view(next[node]).item);
  }

  /** In a schedule it is the order of the tasks that is worth keeping, rather than their times. */
  private *orderingsAmong(kept: readonly Item[]): Pausable<Item[] | undefined> {
    const { differences } = this.machine.propagation;
    const variables = new Set<number>();
    yield* forEach(kept, (item) => item < 0 && variables.add(~item >> 1));
    const orderings = differences.orderingsAmong(variables);
    if (orderings.length < kept.length) return undefined;
    const holding = orderings.filter((lit) => this.brancher.targetOf(lit) === 1);
    return this.random.shuffle([...holding, ...kept.filter((item) => item >= 0)]);
  }
}
