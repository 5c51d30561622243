import { describe, expect, it } from "vitest";
import { AbstractSearchStrategy } from "../../../src/core/index.js";
import { Random } from "../../support/random.js";
import { allValues, expectRefusal, loggedProblem, pigeons } from "./support.js";

class Action extends AbstractSearchStrategy {
  constructor(action) {
    super();
    this.action = action;
  }

  run() {
    this.action();
    return true;
  }
}

const rows = (solutions) => (solutions ?? []).map(({ values }) => values.x.join(""));

/** The first of `x` is chosen, then the action runs, and then the others are chosen. */
function between(action, { max = 3, count = 3 } = {}) {
  const { p, solver, lines } = loggedProblem();
  const x = p.variableArray("x", 0, max, count);
  solver.setSearchStrategy([x[0]]);
  solver.addSearchStrategy(new Action(() => action(p, x)));
  solver.addSearchStrategy(x.slice(1));
  return { p, solver, x, lines };
}

describe("what a strategy posts", () => {
  it("holds for its branch alone, and shows at once", () => {
    const { p, solver, lines } = between((p, [a, b, c]) => {
      p.post(b.multiply(c), "=", a.getValue() + 3);
      p.post(b, "<", c);
      p.log(`${a} ${c.getMax()} ${a.sqr().getValue()}`);
    });
    const before = JSON.stringify(p);
    expect([rows(solver.findAllSolutions()), solver.getStatus()]).toEqual([
      ["013", "323"],
      "ALL_SOLUTIONS",
    ]);
    expect([lines[0], lines.at(-1)]).toEqual(["x-0[0] 3 0", "x-0[3] 3 9"]);
    expect([JSON.stringify(p), p.getConstraints()]).toEqual([before, []]);
    expect(solver.findSolution().values.x).toEqual([0, 1, 3]);
  });

  it("throws when it fails, so that the strategy can try something else", () => {
    const { solver } = between((p, [a, b]) => {
      try {
        p.post(b, ">", a.plus(2));
      } catch {
        p.post(b, "=", 0);
      }
    });
    solver.getSearchStrategies()[2].setVars([solver.getProblem().getVar("x-1")]);
    expect(rows(solver.findAllSolutions())).toEqual(["030", "100", "200", "300"]);
  });

  it("may use new variables, reals, and a save of its own", () => {
    const { p, solver } = between((p, [a, b, c]) => {
      solver.saveProblem();
      p.post(b, "=", 0);
      solver.restoreProblem();
      const half = p.variableReal("half", 0.4, 0.6);
      p.post(half.multiply(b.plus(p.createVariable("spare", 0, 0))), "=", 1);
      p.post(c, "=", a);
    });
    expect(rows(solver.findAllSolutions())).toEqual(["020", "121", "222", "323"]);
    expect(p.getNames()).toEqual(["x"]);
    expectRefusal(() => solver.restoreProblem(), "NOTHING_SAVED");
  });

  it("may come from a search of the strategy's own", () => {
    const { p, solver } = loggedProblem();
    const x = p.variableArray("x", 0, 3, 2);
    p.post(x, "<=", 4);
    class Greedy extends AbstractSearchStrategy {
      run() {
        return super.run();
      }
    }
    const greedy = new Greedy(solver);
    greedy.setValueSelectorType("MAX");
    solver.setSearchStrategy([x[0]]);
    solver.addSearchStrategy(greedy);
    expect(rows(solver.findAllSolutions())).toEqual(["03", "13", "22", "31"]);
  });

  it("goes together with posts during an iteration", () => {
    const { p, solver, x } = between((p, [a, b]) => p.post(b, "=", a));
    const seen = [];
    for (const solution of solver.solutionIterator()) {
      if (seen.push(solution.values.x.join("")) === 1) p.post(x[2].sqr().plus(x[0]), ">", 8);
    }
    expect(seen).toEqual(["000", "003", "113", "223", "333"]);
  });

  it("refuses helper variables from an iteration if it has some itself", () => {
    const { p, solver, x } = between((p, [, b, c]) => p.post(b.multiply(c), "<", 5));
    const iterator = solver.solutionIterator();
    iterator.next();
    p.post(x[2].sqr(), ">", 0);
    expectRefusal(() => iterator.next(), "UNSUPPORTED", /helper variables/);
    expect(rows(solver.findAllSolutions())).toHaveLength(36);
  });

  it("is searched within the limits, and counted", async () => {
    const { p, solver } = loggedProblem();
    const x = pigeons(p);
    solver.setSearchStrategy(new Action(() => p.post(x[0], ">", 1)));
    solver.addSearchStrategy(x);
    p.minimize(x[1]);
    const stop = new AbortController();
    const onProgress = ({ conflicts }) => conflicts > 0 && stop.abort();
    const result = await p.solve({ signal: stop.signal, onProgress });
    expect(result).toMatchObject({ status: "UNKNOWN", bound: 1 });
  });
});

it.each([
  ["throws", (p, [a]) => (p.post(a, "<", 9), JSON.parse("{")), "CALLBACK_FAILED"],
  ["starts its own solver", (p) => p.getSolver().findSolution(), "BUSY"],
  ["adds an objective", (p, [, b]) => p.minimize(b), "UNSUPPORTED"],
  ["restores what it did not save", (p) => p.getSolver().restoreProblem(), "NOTHING_SAVED"],
])("a strategy that %s leaves the problem as it was", (_, action, code) => {
  const { p, solver } = between(action);
  solver.saveProblem();
  expectRefusal(() => solver.findSolution(), code);
  expect([allValues(p).length, p.hasObjective()]).toEqual([64, false]);
  solver.restoreProblem();
});

describe("against brute force", () => {
  const RULES = [
    [(x, k) => x[0].plus(x[1]).le(k), (v, k) => v[0] + v[1] <= k],
    [(x, k) => x[0].multiply(x[1]).ne(k), (v, k) => v[0] * v[1] !== k],
    [(x, k) => x[0].eq(k).or(x[1].gt(x[0])), (v, k) => v[0] === k || v[1] > v[0]],
    [(x, k) => x[0].ge(k), (v, k) => v[0] >= k],
  ];
  const ALL = Array.from({ length: 256 }, (_, n) => [6, 4, 2, 0].map((shift) => (n >> shift) & 3));

  /** After each of the first variables, a rule that depends on its value is posted, or none. */
  function randomCase(seed) {
    const random = new Random(seed);
    const { p, solver } = loggedProblem();
    const x = p.variableArray("x", 0, 3, 4);
    const rule = () => {
      const [post, holds] = random.pick(RULES);
      const [at, k] = [random.shuffled([0, 1, 2, 3]), random.int(0, 4)];
      const pick = (items) => at.map((i) => items[i]);
      return { post: () => p.post(post(pick(x), k)), holds: (v) => holds(pick(v), k) };
    };
    const tables = x.map(() => random.list(4, () => (random.chance(0.6) ? rule() : undefined)));
    solver.getSearchStrategy().setVars([]);
    tables.forEach((table, i) => {
      solver.addSearchStrategy([x[i]]);
      solver.addSearchStrategy(new Action(() => table[x[i].getValue()]?.post()));
    });
    const expected = ALL.filter((v) => tables.every((table, i) => table[v[i]]?.holds(v) ?? true));
    return { p, solver, x, expected, random };
  }

  it("enumerates in order", () => {
    for (let seed = 0; seed < 25; seed++) {
      const { solver, expected } = randomCase(seed);
      expect(rows(solver.findAllSolutions()), `seed ${seed}`).toEqual(
        expected.map((v) => v.join("")),
      );
    }
  });

  it.each(["BASIC", "DICHOTOMIZE", "NATIVE"])("optimises two objectives by %s", async (way) => {
    for (let seed = 0; seed < 25; seed++) {
      const { p, solver, x, expected, random } = randomCase(seed);
      const weights = random.list(2, () => random.list(4, () => random.int(-3, 3)));
      for (const row of weights) p.minimize(p.scalProd(row, x));
      solver.setOptimizationStrategy(way);
      solver.setFreeSearch(seed % 2 === 1);
      const [best] = expected
        .map((v) => weights.map((row) => row.reduce((sum, w, i) => sum + w * v[i], 0)))
        .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
      const { status, objective } = await p.solve();
      expect([status, objective], `seed ${seed}`).toEqual([
        best ? "OPTIMAL" : "UNSATISFIABLE",
        best,
      ]);
    }
  });
});
