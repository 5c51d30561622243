import { describe, expect, it } from "vitest";
import { ValueSelectorType, VarSelectorType } from "../../../src/core/index.js";
import { expectRefusal, loggedProblem, queens } from "./support.js";

const builtIn = (types) => Object.values(types).filter((type) => type !== "CUSTOM");
const NOT_ONE_VALUE = ["SPLIT", "REVERSE_SPLIT", "EXCLUDE_MIN", "EXCLUDE_MAX"];

/** Queens with uneven domains and degrees, one of which is held as a scaled term. */
function searchOf(varType, valueType) {
  const { p, solver, lines } = loggedProblem();
  const x = queens(p, 7);
  p.post(x[2].notIn([1, 2]));
  p.post(x[5].plus(x[3]), ">", 2);
  const vars = [x[0].multiply(-3).plus(1).setName("scaled"), ...x.slice(1)];
  solver.setSeed(5);
  solver.setSearchStrategy(vars, varType, valueType);
  solver.traceExecution(true);
  const choices = () => (solver.findAllSolutions(), lines.splice(0));
  return { strategy: solver.getSearchStrategy(), vars, choices };
}

describe("a selector that delegates to a built-in one makes the engine's choices", () => {
  it.each(builtIn(VarSelectorType))("%s", (type) => {
    const { strategy, vars, choices } = searchOf(type, "MIN");
    const selector = strategy.getVarSelector();
    const atRoot = vars[selector.select()].getName();
    const own = choices();
    strategy.setVarSelector(() => selector.select());
    expect(choices()).toEqual(own);
    expect(own[0]).toContain(`${atRoot} =`);
  });

  it.each(builtIn(ValueSelectorType).filter((type) => !NOT_ONE_VALUE.includes(type)))(
    "value %s",
    (type) => {
      const { strategy, vars, choices } = searchOf("INPUT_ORDER", type);
      const selector = strategy.getValueSelector();
      const atRoot = selector.select(vars[0]);
      const own = choices();
      strategy.setValueSelector((variable) => selector.select(variable));
      expect(choices()).toEqual(own);
      expect(own[0]).toBe(`Choice: scaled = ${atRoot}`);
    },
  );
});

it.each(NOT_ONE_VALUE)("%s selects the value that it reaches first", (type) => {
  const { p, solver } = loggedProblem();
  const x = p.variable("x", [2, 3, 7, 8]);
  solver.setSearchStrategy([x], "INPUT_ORDER", type);
  const selected = solver.getSearchStrategy().getValueSelector().select(x);
  expect(solver.findSolution().getValue(x)).toBe(selected);
});

it("follows the posts, and gives -1 once all is bound", () => {
  const { p, solver } = loggedProblem();
  const [a, b] = p.variableArray("x", 0, 9, 2);
  const strategy = solver.getSearchStrategy();
  strategy.setVarSelectorType("MIN_DOMAIN");
  strategy.setValueSelectorType("MEDIAN");
  const [selector, values] = [strategy.getVarSelector(), strategy.getValueSelector()];
  expect([selector.select(), values.select(b), values.select(b.multiply(0.5))]).toEqual([0, 4, 2]);
  p.post(b, ">", 6);
  expect([selector.select(), values.select(b), selector.getVars()]).toEqual([1, 8, [a, b]]);
  solver.findSolution();
  expect([selector.select(), values.select(b)]).toEqual([-1, 8]);
  expectRefusal(() => values.select(3), "WRONG_TYPE");
});
