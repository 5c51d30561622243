import { describe, expect, it } from "vitest";
import { ProblemFactory } from "../../../src/core/index.js";
import { Random } from "../../support/random.js";
import { allValues, loggedProblem } from "./support.js";

const count = (values, wanted) => values.filter((value) => value === wanted).length;

/** Each has four operands: the constraint, and what it says of plain numbers. */
const CONSTRAINTS = {
  "a sum": [
    (p, x) => p.linear([2, -3, 1, 1], x, "=", 3),
    ([a, b, c, d]) => 2 * a - 3 * b + c + d === 3,
  ],
  "a difference": [(p, x) => p.linear(x, "!=", 6), ([a, b, c, d]) => a + b + c + d !== 6],
  "an element": [
    (p, [i, a, b, r]) => p.element([a, 2, b], i).eq(r),
    ([i, a, b, r]) => [a, 2, b][i] === r,
  ],
  "a count": [
    (p, [a, b, v, n]) => p.count([a, b, 2], v).eq(n),
    ([a, b, v, n]) => count([a, b, 2], v) === n,
  ],
  "exact cardinalities": [
    (p, [a, b, c, n]) => p.globalCardinality([a, b, c], [0, 1, 2], [1, n, 1]),
    ([a, b, c, n]) => [1, n, 1].every((times, value) => count([a, b, c], value) === times),
  ],
  "bounded cardinalities": [
    (p, x) => p.globalCardinality(x, [0, 1, 2], [1, 1, 0], [1, 2, 1]),
    (x) => count(x, 0) === 1 && [1, 2].includes(count(x, 1)) && count(x, 2) <= 1,
  ],
  "a product": [(p, [a, b, c]) => a.multiply(b).eq(c), ([a, b, c]) => a * b === c],
  "a remainder": [(p, [a, b, c]) => a.mod(b).eq(c), ([a, b, c]) => a % b === c],
  "a maximum": [
    (p, [a, b, c, d]) => p.max(a, b, c).eq(d),
    ([a, b, c, d]) => Math.max(a, b, c) === d,
  ],
  "a distance": [(p, [a, b, c]) => a.minus(b).abs().eq(c), ([a, b, c]) => Math.abs(a - b) === c],
  "a number of values": [
    (p, [a, b, c, d]) => p.nValues(a, b, c).eq(d),
    ([a, b, c, d]) => new Set([a, b, c]).size === d,
  ],
};
const VALUES = [-1, 0, 1, 2, 3, 4];
/** Two variables that use up two values; and all but one fixed. */
const RARE_DOMAINS = [
  [[0, 2], [0, 2], VALUES, VALUES],
  [[1], [1], [2], VALUES],
];

function randomCase(seed, type = "DOMAIN_SMALL") {
  const random = new Random(seed);
  const { p } = loggedProblem({ deferFailure: true });
  p.setDomainType(type);
  const domains =
    RARE_DOMAINS[seed] ?? random.list(4, () => random.shuffled(VALUES).slice(0, random.int(1, 4)));
  const x = domains.map((_, i) => p.variable(`x${i}`, -1, 4));
  const narrow = () => x.forEach((variable, i) => p.post(variable.in(domains[i])));
  const tuples = domains.reduce(
    (rows, domain) => rows.flatMap((row) => domain.toSorted().map((value) => [...row, value])),
    [[]],
  );
  return { p, x, tuples, narrow };
}

const left = (x) => x.map((variable) => VALUES.filter((value) => variable.contains(value)));
const supported = (rows) =>
  [0, 1, 2, 3].map((i) => VALUES.filter((v) => rows.some((row) => row[i] === v)));
const solutionsOf = (p) => allValues(p).map(Object.values);

describe.each(Object.entries(CONSTRAINTS))("%s", (_, [make, holds]) => {
  it("leaves just the supported values at DOMAIN, which is more than it does by default", () => {
    let stronger = 0;
    for (let seed = 0; seed < 60; seed++) {
      const rows = randomCase(seed).tuples.filter(holds);
      if (rows.length === 0) continue;
      const leftBy = (...levels) => {
        const { p, x, narrow } = randomCase(seed);
        const constraint = make(p, x);
        for (const level of levels) constraint.post(level);
        // Loads the constraint while the domains are still whole.
        x[0].getMin();
        narrow();
        return left(x);
      };
      // The manual's postElement(…).post(level) posts twice.
      const levels = seed % 2 === 0 ? ["DOMAIN"] : [undefined, "DOMAIN"];
      expect(leftBy(...levels), `seed ${seed}`).toEqual(supported(rows));
      stronger += Number(String(leftBy(undefined)) !== String(supported(rows)));
    }
    expect(stronger).toBeGreaterThan(0);
  });

  it("has the same solutions at every level and domain type, also negated and in logic", () => {
    for (let seed = 0; seed < 32; seed++) {
      const way = ["DOMAIN", "BOUND", "DOMAIN_SPARSE", "DOMAIN_MIN_MAX"][seed % 4];
      const isType = way.includes("_");
      const { p, x, tuples, narrow } = randomCase(seed, isType ? way : undefined);
      const [post, expected] = [
        [(c) => c, holds],
        [(c) => c.not(), (row) => !holds(row)],
        [(c) => c.or(x[3].gt(2)), (row) => holds(row) || row[3] > 2],
        [(c) => c.xor(x[0].gt(0)), (row) => holds(row) !== row[0] > 0],
      ][(seed >> 2) % 4];
      narrow();
      post(make(p, x)).post(isType ? undefined : way);
      const copy = ProblemFactory.fromJSON(JSON.stringify(p));
      expect(solutionsOf(copy), `seed ${seed}`).toEqual(tuples.filter(expected));
    }
  });
});

describe("the domains left", () => {
  function shown({ level, type = "DOMAIN_SMALL" }) {
    const { p } = loggedProblem();
    p.setDomainType(type);
    const x = p.variable("x", [0, 4, 8]);
    const [copy, total, other] = ["copy", "total", "other"].map((name) => p.variable(name, 0, 9));
    copy.eq(x).post(level);
    total.eq(x.plus(p.variable("y", 0, 1))).post(level);
    other.ne(p.variable("five", 5, 5)).post(level);
    return [copy, total, other].join(" ");
  }
  const BOUNDS = "copy[0..8] total[0..9] other[0..9]";
  const USUAL = "copy[0,4,8] total[0..9] other[0..4,6..9]";
  const HOLES = "copy[0,4,8] total[0..1,4..5,8..9] other[0..4,6..9]";

  it.each([
    [{}, USUAL],
    [{ level: "BOUND" }, BOUNDS],
    [{ level: "DOMAIN" }, HOLES],
    [{ type: "DOMAIN_MIN_MAX" }, BOUNDS],
    [{ type: "DOMAIN_SPARSE" }, HOLES],
    [{ type: "DOMAIN_SPARSE", level: "OTHER" }, USUAL],
    [{ type: "DOMAIN_MIN_MAX", level: "DOMAIN" }, HOLES],
  ])("with %o", (setting, expected) => {
    expect(shown(setting)).toBe(expected);
  });

  it("follow a variable's own type, until a restore takes it back", () => {
    const { p, solver } = loggedProblem();
    const [x, five] = [p.variable("x", 0, 9), p.variable("five", 5, 5)];
    solver.saveProblem();
    x.setDomainType("DOMAIN_MIN_MAX");
    p.post(x, "!=", five);
    expect(String(x)).toBe("x[0..9]");
    p.post(x, ">=", 5);
    expect(String(x)).toBe("x[6..9]");
    solver.restoreProblem();
    p.post(x, "!=", five);
    expect([String(x), x.getDomainType()]).toEqual(["x[0..4,6..9]", "DOMAIN_SMALL"]);
  });

  it("are the usual ones where DOMAIN would cost too much", () => {
    const { p, solver } = loggedProblem();
    const x = p.variableArray("x", 0, 1e9, 3);
    p.linear([2, 2, -1], x, "=", 10).post("DOMAIN");
    expect([x[2].contains(1), solver.findSolution().values.x]).toEqual([true, [0, 5, 0]]);
  });

  it("are the usual ones once a model's automata are too large together", () => {
    const p = ProblemFactory.newProblem("Many", { deferFailure: true });
    const totals = Array.from({ length: 8 }, () => {
      const x = p.variableArray("x", 0, 199, 2);
      const total = p.variable("total", 0, 999);
      p.linear([2, 2], x, "=", total).post("DOMAIN");
      return total;
    });
    expect([totals[0].contains(1), totals[7].contains(1)]).toEqual([false, true]);
  });
});
