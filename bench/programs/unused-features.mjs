// Times the plain models in a process that has first used every optional feature, or none.
import * as api from "../../dist/core.js";
import { golomb, queens } from "./plain-models.mjs";

const ROUNDS = 3;

function useEverything() {
  const p = api.ProblemFactory.newProblem("Everything");
  p.setLogSink(() => {});
  p.setDomainType("DOMAIN_SPARSE");
  const x = p.variableArray("x", 0, 5, 5);
  const set = p.variableSet("set", 0, 2);
  const word = p.variableString("word", ["a", "b"]);
  const real = p.variableReal("real", 0, 9);
  p.allDiff(x).post("DOMAIN");
  p.linear(x, "=", 12).post("DOMAIN");
  p.post(x[0].in(set).or(word.eq("a")));
  p.post(real.sqr(), ">=", x[1]);
  p.postCustom([x[1], x[2]], (a, b) => (a + b) % 3 > 0);
  x[3].lt(x[4]).post("wish", "LOW");
  class Posting extends api.AbstractSearchStrategy {
    run() {
      p.post(set.getCardinality(), "<=", x[2]);
      return true;
    }
  }
  const solver = p.getSolver();
  const lastOpen = (vars) => vars.findLastIndex((v) => !v.isBound());
  solver.setSearchStrategy(x, lastOpen, (v) => v.getMax());
  solver.addSearchStrategy(new Posting());
  solver.addSearchStrategy([set, word, real], "MAX_IMPACT", "RANDOM");
  solver.trace(x);
  solver.traceExecution(true);
  solver.setMaxNumberOfSolutions(300);
  if (solver.findAllSolutions().length < 300) throw new Error("The features were hardly used.");
  const schedule = api.ScheduleFactory.newSchedule("Schedule", 0, 30);
  const crew = schedule.resource("crew", 2);
  for (let i = 1; i < 8; i++) schedule.activity(`job${i}`, i).requires(crew);
  schedule.getSolver().findOptimalSolution(schedule.getMakespan());
}

function solveBoth() {
  const start = performance.now();
  const [counting, optimising] = [queens(api).getSolver(), golomb(api).getSolver()];
  counting.findAllSolutions();
  optimising.findOptimalSolution();
  const decisions = counting.getStats().decisions + optimising.getStats().decisions;
  return { milliseconds: performance.now() - start, decisions };
}

if (process.argv[2] === "after") useEverything();
solveBoth();
const rounds = Array.from({ length: ROUNDS }, solveBoth);
console.log(JSON.stringify(rounds));
