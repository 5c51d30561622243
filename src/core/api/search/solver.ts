import { CspError } from "../../errors.js";
import type { RunOutcome, RunRequest, RunStats, Status } from "../../run/runner.js";
import { checkOneOf, checkString } from "../checks.js";
import { Objective, ProblemState } from "../enums.js";
import { INSPECT, type Operand, type SolutionValues } from "../types.js";
import { Var } from "../variables/var.js";
import { bindSolution } from "./binding.js";
import { SolutionIterator } from "./iterator.js";
import { type Aim, Job } from "./job.js";
import type { Solution } from "./solution.js";
import { SolverSettings } from "./solver-settings.js";
import { running } from "./strategy.js";

/** `getSolution` forgets the earlier solutions of a long search once they hold this many values. */
const KEPT_VALUES = 1_000_000;

/** The standard's synchronous ways to solve. A problem can have any number of solvers. */
export class Solver<Values = SolutionValues> extends SolverSettings<Values> {
  private outcome: RunOutcome = { status: "UNKNOWN", stats: { time: 0, solutions: 0 } };
  private kept: Solution<Values>[] = [];
  private latest: Solution<Values> | undefined;
  private count = 0;
  private readonly explanations: string[] = [];

  /** Unless `state` is `RESTORE`, the variables stay bound to the solution. */
  findSolution(state: ProblemState = "DO_NOT_RESTORE"): Solution<Values> | null {
    checkOneOf(state, Object.values(ProblemState), "problem state");
    const solution = this.find("one");
    if (solution && state === "DO_NOT_RESTORE") bindSolution(solution, true);
    return solution;
  }

  /** The best solution found within the limits; with no argument, by the problem's objectives. */
  findOptimalSolution(objective?: Operand): Solution<Values> | null;
  findOptimalSolution(sense: Objective, objective: Operand): Solution<Values> | null;
  findOptimalSolution(...args: unknown[]): Solution<Values> | null {
    if (args.length === 0) return this.find("best");
    const given = args.length > 1 ? args[0] : Objective.MINIMIZE;
    const maximize = checkOneOf(given, Object.values(Objective), "objective") === "MAXIMIZE";
    const objective = args.at(-1) as Operand;
    const variable = objective instanceof Var ? objective : this.getProblem().term(objective);
    this.getProblem().context.read.own(variable);
    return this.find("best", { sense: maximize ? "maximize" : "minimize", variable });
  }

  /** Null, as in the standard, when none was found. */
  findAllSolutions(): Solution<Values>[] | null {
    return this.find("all") && [...this.kept];
  }

  /** Constraints posted during the iteration hold for the rest of it. */
  solutionIterator(): SolutionIterator<Values> {
    this.begin();
    return new SolutionIterator(this);
  }

  /** How the latest search ended. `UNKNOWN` and `UNSATISFIABLE` tell apart two kinds of null. */
  getStatus(): Status {
    return this.outcome.status;
  }

  getStats(): RunStats {
    return this.outcome.stats;
  }

  getNumberOfSolutions(): number {
    return this.count;
  }

  /** One of the latest search's solutions, counting from 0, or null. */
  getSolution(index: number): Solution<Values> | null {
    return (index === this.count - 1 ? this.latest : this.kept[index]) ?? null;
  }

  logStats(): void {
    const { decisions = 0, conflicts = 0, time } = this.outcome.stats;
    const { process } = globalThis as { process?: { memoryUsage?(): { heapUsed: number } } };
    const memory = process?.memoryUsage?.().heapUsed;
    const problem = this.getProblem();
    problem.log("*** Execution Profile ***");
    problem.log(`Number of Choice Points: ${decisions}`);
    problem.log(`Number of Failures: ${conflicts}`);
    if (memory !== undefined) problem.log(`Occupied memory: ${memory}`);
    problem.log(`Execution time: ${Math.round(time)} msec`);
  }

  /** Notes of your own, from a strategy for instance. */
  addExplanation(text: string): void {
    this.explanations.push(checkString(text, "An explanation"));
  }

  getExplanations(): string[] {
    return [...this.explanations];
  }

  [INSPECT](): string {
    return `Solver of ${JSON.stringify(this.getProblem().getName())} (${this.getStatus()})`;
  }

  /** @internal */
  begin(): void {
    if (this.strategies.some((strategy) => running.has(strategy) && strategy.solver === this)) {
      throw new CspError("BUSY", "A strategy cannot start its own solver. Use newSolver().");
    }
    this.outcome = { status: "UNKNOWN", stats: { time: 0, solutions: 0 } };
    this.kept = [];
    this.latest = undefined;
    this.count = 0;
  }

  /** @internal */
  noteSolution(solution: Solution<Values>, keep = false): void {
    if (keep || this.count * solution.assignment.length < KEPT_VALUES) this.kept.push(solution);
    this.latest = solution;
    this.count++;
  }

  /** @internal */
  noteOutcome(outcome: RunOutcome): void {
    this.outcome = outcome;
  }

  private find(goal: RunRequest["goal"], aim?: Aim): Solution<Values> | null {
    this.begin();
    const job = new Job(this, goal, aim);
    this.outcome = job.runSync({
      timeLimit: this.timeLeft(),
      solutionLimit: this.solutionLimit(),
      seed: this.getSeed(),
      onSolution: (values) =>
        this.noteSolution(job.solutionOf(values, this.count + 1), goal === "all"),
    });
    return this.latest ?? null;
  }
}
