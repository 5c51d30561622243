/** The problems of the JSR-331 user manual, on the plain API. */
import { describe, expect, it } from "vitest";
import {
  AbstractConstraint,
  Objective,
  StrategyLogVariables,
  ValueSelectorType,
  Var,
  VarSelectorType,
} from "../../../src/core/index.js";
import { expectRefusal, loggedProblem, queens } from "./support.js";

describe("the introductory example", () => {
  function intro() {
    const { p, lines, solver } = loggedProblem();
    const vars = ["X", "Y", "Z", "R"].map((name) => p.variable(name, 1, 10));
    const [x, y, z] = vars;
    p.post(x, "<", y);
    p.post(z, ">", 4);
    p.post(x.plus(y), "=", z);
    p.postAllDifferent(vars);
    p.post([3, 4, -5, 2], vars, ">", 0);
    p.post(vars, ">=", 15);
    p.post([2, -4, 5, -1], vars, ">", x.multiply(y));
    return { p, lines, solver, vars };
  }

  it("logs its first solution and a profile, and stays bound", () => {
    const { lines, solver, vars } = intro();
    solver.findSolution().log();
    solver.logStats();
    expect(lines.slice(0, 3)).toEqual([
      "Solution #1:",
      "X[1] Y[4] Z[5] R[6]",
      "*** Execution Profile ***",
    ]);
    expect(lines.slice(3).map((line) => line.replace(/\d+/, "N"))).toEqual([
      "Number of Choice Points: N",
      "Number of Failures: N",
      "Occupied memory: N",
      "Execution time: N msec",
    ]);
    expect(vars.map((v) => v.getValue())).toEqual([1, 4, 5, 6]);
    expect(vars[0].multiply(vars[3]).plus(1).getValue()).toBe(7);
  });

  it("has 35 solutions, and reaches its maximum at the eighth", () => {
    const { p, lines, solver, vars } = intro();
    const before = JSON.stringify(p);
    expect(solver.findAllSolutions()).toHaveLength(35);
    expect(solver.getStatus()).toBe("ALL_SOLUTIONS");
    solver.findOptimalSolution(Objective.MAXIMIZE, p.sum(vars)).log();
    expect(lines).toEqual(["Solution #8:", "X[4] Y[6] Z[10] R[9] sum[29]"]);
    expect([solver.getStatus(), solver.getNumberOfSolutions()]).toEqual(["OPTIMAL", 8]);
    expect([solver.getSolution(0).getValue("sum"), solver.getSolution(8)]).toEqual([16, null]);
    expect(JSON.stringify(p)).toBe(before);
  });
});

it("solves SEND + MORE = MONEY", () => {
  const { p, lines, solver } = loggedProblem();
  const letters = [..."SENDMORY"].map((name) => p.variable(name, "SM".includes(name) ? 1 : 0, 9));
  p.postAllDiff(letters);
  const coefficients = [1000, 100, 10, 1, 1000, 100, 10, 1, -10000, -1000, -100, -10, -1];
  p.post(
    coefficients,
    [..."SENDMOREMONEY"].map((name) => p.getVar(name)),
    "=",
    0,
  );
  solver.findSolution().log();
  expect(lines[1]).toBe("S[9] E[5] N[6] D[7] M[1] O[0] R[8] Y[2]");
});

it("colours the map with the least violation", () => {
  const { p, lines, solver } = loggedProblem();
  const names = ["Belgium", "Denmark", "France", "Germany", "Netherlands", "Luxemburg"];
  const [b, d, f, g, n, l] = names.map((name) => p.variable(name, 0, 2));
  for (const [one, other] of [
    [f, b],
    [f, g],
    [b, n],
    [b, g],
    [g, n],
    [g, d],
  ])
    p.post(one, "!=", other);
  const penalty = (country, weight) => p.linear(l, "=", country).asBool().multiply(weight);
  const total = p.sum([penalty(f, 257), penalty(g, 9043), penalty(b, 568)]);
  total.setName("Total Constraint Violations");
  solver.findOptimalSolution(total).log(3);
  expect(lines).toEqual([
    "Solution #2:",
    "Belgium[0] Denmark[0] France[1]",
    "Germany[2] Netherlands[1] Luxemburg[1]",
    "Total Constraint Violations[257]",
  ]);
});

describe("TestSolutions", () => {
  function arithmetic() {
    const { p, solver, lines } = loggedProblem();
    const [x, y, z] = ["X", "Y", "Z"].map((name) => p.variable(name, 0, 10));
    p.post(x, "<", y);
    p.post(y, ">", 5);
    p.post(x.plus(y), "=", z);
    const cost = x.multiply(y).multiply(3).minus(z.multiply(4));
    cost.setName("Cost");
    p.post(cost, ">=", 2);
    p.post(cost, "<=", 25);
    return { p, solver, lines };
  }

  it("finds one solution", () => {
    const { p, solver, lines } = arithmetic();
    expect(solver.findSolution().values).toEqual({ X: 2, Y: 6, Z: 8, Cost: 4 });
    p.log("After Search", p.getVars());
    expect(lines).toEqual(["After Search", "X[2] Y[6] Z[8] Cost[4]"]);
  });

  it("finds four when asked, five in all, and the best", () => {
    const { p, solver } = arithmetic();
    expect([...solver.solutionIterator()].map((s) => s.getSolutionNumber())).toEqual([
      1, 2, 3, 4, 5,
    ]);
    expect(solver.findOptimalSolution(Objective.MAXIMIZE, p.getVar("Cost")).getValue("Cost")).toBe(
      23,
    );
    solver.setMaxNumberOfSolutions(4);
    expect(solver.findAllSolutions()).toHaveLength(4);
    expect([...solver.solutionIterator()]).toHaveLength(4);
    expect(solver.getStatus()).toBe("SATISFIED");
  });

  it("optimises by posting during an iteration", () => {
    const { p, solver } = arithmetic();
    const costs = [];
    for (const iterator = solver.solutionIterator(); iterator.hasNext();) {
      costs.push(iterator.next().getValue("Cost"));
      try {
        p.post(p.getVar("Cost"), ">", costs.at(-1) + 3);
      } catch {
        break;
      }
    }
    expect(costs).toEqual([4, 8, 18, 23]);
  });
});

it("packs the bins", () => {
  const [red, blue, green] = [0, 1, 2];
  const [glass, plastic, steel, wood, copper] = [0, 1, 2, 3, 4];
  const demand = [1, 2, 1, 3, 2];
  const pack = (binCount) => {
    const { p, solver } = loggedProblem({ deferFailure: true });
    const bins = Array.from({ length: binCount }, (_, id) => {
      const type = p.variable(`Bin${id}Type`, 0, 2);
      const capacity = p.variable("capacity", 0, 4);
      p.postElement([3, 1, 4], type, "=", capacity);
      const counts = p.variableArray(`Bin${id}`, 0, 4, 5);
      p.post(counts, "<=", capacity);
      const is = (colour) => p.linear(type, "=", colour);
      const no = (component) => p.linear(counts[component], "=", 0);
      is(red)
        .implies(p.linear(counts[wood], "<=", 1))
        .post();
      is(green)
        .implies(p.linear(counts[wood], "<=", 2))
        .post();
      is(red)
        .implies(no(plastic).and(no(steel)))
        .post();
      is(blue)
        .implies(no(plastic).and(no(wood)))
        .post();
      is(green)
        .implies(no(glass).and(no(steel)))
        .post();
      p.postIfThen(no(wood).negation(), no(plastic).negation());
      no(glass).or(no(copper)).post();
      no(copper).or(no(plastic)).post();
      return counts;
    });
    demand.forEach((amount, component) =>
      p.post(
        bins.map((counts) => counts[component]),
        "=",
        amount,
      ),
    );
    const solution = solver.findSolution();
    return solution && bins.map((counts) => counts.map((count) => solution.getValue(count)));
  };
  expect(pack(4)).toBeNull();
  const bins = pack(5);
  expect(demand.map((_, i) => bins.reduce((sum, counts) => sum + counts[i], 0))).toEqual(demand);
  expect(bins.filter((counts) => counts[wood] > 0).map((counts) => counts[plastic])).toEqual([
    1, 1,
  ]);
});

it("builds the warehouses", () => {
  const { p, solver } = loggedProblem();
  const costMatrix = [
    [20, 24, 11, 25, 30],
    [28, 27, 82, 83, 74],
    [74, 97, 71, 96, 70],
    [2, 55, 73, 69, 61],
    [46, 96, 59, 83, 4],
    [42, 22, 29, 67, 59],
    [1, 5, 73, 59, 56],
    [10, 73, 13, 43, 96],
    [93, 35, 63, 85, 46],
    [47, 65, 55, 71, 95],
  ];
  const suppliers = p.variableArray("supplier", 0, 4, 10);
  const open = p.variableArray("open", 0, 1, 5);
  const costs = costMatrix.map((row, i) => {
    const cost = p.variable(`cost-${i}`, 0, 97);
    p.postElement(row, suppliers[i], "=", cost);
    p.postElement(open, suppliers[i], "=", 1);
    return cost;
  });
  [1, 4, 2, 1, 3].forEach((capacity, j) => p.postCardinality(suppliers, j, "<=", capacity));
  const sumCost = p.variable("sumCost", 0, 970);
  p.post(costs, "=", sumCost);
  const sumOpen = p.variable("sumOpen", 0, 5);
  p.post(open, "=", sumOpen).post();
  const totalCost = sumOpen.multiply(30).plus(sumCost);
  totalCost.setName("TotalCost");
  p.add(totalCost);
  solver.getSearchStrategy().setVars([...suppliers, ...open]);
  const solution = solver.findOptimalSolution(totalCost);
  expect([solution.getSolutionNumber(), solution.getValue("TotalCost")]).toEqual([24, 383]);
  expect(solution.values.supplier).toEqual([4, 1, 4, 0, 4, 1, 1, 2, 1, 2]);
  expect(solution.getVar("open-3").toString()).toBe("open-3[0]");
});

it("places 1000 queens", () => {
  const { p, solver } = loggedProblem();
  const strategy = solver.getSearchStrategy();
  strategy.setVars(queens(p, 1000));
  strategy.setVarSelectorType(VarSelectorType.MIN_DOMAIN_MIN_VALUE);
  strategy.setValueSelectorType(ValueSelectorType.MIN);
  expect(solver.findSolution().values.x.slice(0, 6)).toEqual([0, 555, 1, 502, 2, 507]);
});

it("prunes the index of an element", () => {
  const { p } = loggedProblem();
  const index = p.variable("index", -5, 20);
  p.postElement([12, 24, 36, 48, 72], index, ">=", 36);
  expect([index.getMin(), index.getMax(), index.getDomainSize()]).toEqual([2, 4, 3]);
});

describe("the manual's own classes", () => {
  class NotAllEqual extends AbstractConstraint {
    constructor(vars, values) {
      super(vars[0].getProblem());
      const p = this.getProblem();
      const equalities = values.map((value, i) => p.linear(vars[i], "=", value).asBool());
      this.constraint = p.linear(equalities, "<", values.length);
    }

    post() {
      this.constraint.post();
    }
  }

  it("enumerate by excluding each solution in turn", () => {
    const { p, solver } = loggedProblem();
    const x = queens(p, 6);
    const firsts = [];
    for (let solution; (solution = solver.findSolution("RESTORE"));) {
      const vars = solver.getSearchStrategy().getVars();
      const values = vars.map((variable) => solution.getValue(variable.getName()));
      firsts.push(solution.getValue(x[0]));
      new NotAllEqual(vars, values).post();
    }
    expect(firsts).toEqual([1, 2, 3, 4]);
  });

  it("inherit post with a probability, and with a level", () => {
    const { p, solver } = loggedProblem();
    const x = p.variableArray("x", 0, 1, 2);
    new NotAllEqual(x, [0, 0]).post("preferably", "LOW");
    new NotAllEqual(x, [1, 1]).post("DOMAIN");
    const violations = solver.findAllSolutions().map(({ violated }) => violated);
    expect(violations).toEqual([["preferably"], [], []]);
  });

  it("keep the arguments and the result of a post of their own", () => {
    const { p } = loggedProblem();
    const x = p.variable("x", 0, 5);
    class AtLeast extends AbstractConstraint {
      post(least = 1) {
        return p.post(x, ">=", least);
      }
    }
    expect([String(new AtLeast(p).post(3)), String(x)]).toEqual(["x >= 3", "x[3..5]"]);
  });

  it("post all or nothing", () => {
    const { p } = loggedProblem();
    const x = p.variable("x", 0, 5);
    class Both extends AbstractConstraint {
      post() {
        p.post(x, ">", 3);
        p.post(x, "<", 2);
      }
    }
    expectRefusal(() => new Both(p).post(), "CONTRADICTION");
    expect(String(x)).toBe("x[0..5]");
  });

  it("log terms that were never added, and see a string's business object", () => {
    const { p, solver, lines } = loggedProblem();
    const word = p.variableString("word", ["a", "b", "c"]);
    word.setObject({ favourite: 2 });
    solver.setSearchStrategy([word], "INPUT_ORDER", (index) => index.getObject().favourite);
    solver.addSearchStrategy(new StrategyLogVariables([word.getInt().sqr()]));
    solver.findSolution();
    expect(lines).toEqual(["=== StrategyLogVariables:", "word*word[4]"]);
  });

  it("take the problem's domain type", () => {
    const { p } = loggedProblem();
    p.setDomainType("DOMAIN_SPARSE");
    expect(p.add(new Var(p, "A", 0, 9)).getDomainType()).toBe("DOMAIN_SPARSE");
  });
});
