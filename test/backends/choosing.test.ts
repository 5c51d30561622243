import { chmodSync, cpSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, test, vi } from "vitest";
import { csp331, project, ROOT, run, scratch, start } from "../cli/run.js";
import { BACKENDS, endlessModel, isTested } from "./support.js";

const node = (cwd: string, ...args: string[]) => run(process.execPath, args, { cwd });

const MANUAL = `
  const p = ProblemFactory.newProblem("manual");
  const x = p.variable("x", 0, 9), y = p.variable("y", 0, 9);
  p.post([2, 3], [x, y], "=", 17);
  const solver = p.getSolver();
  console.log(JSON.stringify({
    best: solver.findOptimalSolution("MAXIMIZE", x).getValue("x"),
    all: solver.findAllSolutions().map((solution) => solution.getValue("y")).sort(),
    iterated: [...solver.solutionIterator()].length,
  }));
  p.solve().then(({ stats }) => console.log("solverCalls" in stats));`;
const MANUAL_OUTPUT = '{"best":7,"all":[1,3,5],"iterated":3}\ntrue\n';
const app = `import { ProblemFactory } from "csp331";${MANUAL}`;

describe("a program that is not changed", () => {
  test.each(BACKENDS.map((backend) => backend.replace("minizinc:", "")))(
    "runs its synchronous calls on csp331/use/%s",
    async (name) => {
      const result = await node(
        project({ "app.mjs": app }),
        "--import",
        `csp331/use/${name}`,
        "app.mjs",
      );
      expect(result).toEqual({ status: 0, stdout: MANUAL_OUTPUT, stderr: "" });
    },
  );

  test("does so as CommonJS", async () => {
    const cwd = project({ "app.cjs": `const { ProblemFactory } = require("csp331");${MANUAL}` });
    expect((await node(cwd, "--require", "csp331/use/highs", "app.cjs")).stdout).toBe(
      MANUAL_OUTPUT,
    );
  });

  test("does so on a back end of the user's own", async () => {
    const mine = `
      import { defineBackend, useBackend } from "csp331/backends";
      import { ProblemFactory } from "csp331";
      const mine = defineBackend({
        name: "mine",
        module: import.meta.url,
        async solve(model) {
          const outputs = model.variables.map((_, variable) => ({ kind: "number", variable }));
          const copy = { ...model, outputs: [{ name: "all", value: { kind: "array", items: outputs } }] };
          const { values } = await ProblemFactory.fromJSON(copy).solve({ backend: "native", conflict: false });
          return values ? { status: "solved", values: values.all } : { status: "infeasible" };
        },
      });
      useBackend(mine);
      export default mine;`;
    const result = await node(
      project({ "app.mjs": app, "mine.mjs": mine }),
      "--import",
      "./mine.mjs",
      "app.mjs",
    );
    expect(result).toEqual({ status: 0, stdout: MANUAL_OUTPUT, stderr: "" });
  });
});

test.runIf(isTested("cbc"))("the command takes --backend", async () => {
  const args = ["solve", "test/cases/jsr331/warehouse.csp", "--json", "--backend"];
  const { stdout } = await csp331([...args, "cbc"]);
  expect(JSON.parse(stdout)).toMatchObject({
    status: "OPTIMAL",
    objective: 383,
    stats: { solverCalls: 1 },
  });
  expect(await csp331([...args, "cplex"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Choose native"),
  });
});

test.each([
  ["highs", "npm install highs"],
  ["scip", "npm install or-tools-wasm"],
])("%s says how to install its package, which nothing loads before", async (name, advice) => {
  const cwd = scratch({ "app.mjs": `console.log("started");${app}` });
  for (const file of ["package.json", "dist"]) {
    cpSync(join(ROOT, file), join(cwd, "node_modules/csp331", file), { recursive: true });
  }
  const env = { ...process.env, NODE_PATH: "" };
  const { stdout, stderr } = await run(
    process.execPath,
    ["--import", `csp331/use/${name}`, "app.mjs"],
    { cwd, env },
  );
  expect(stdout).toBe("started\n");
  expect(stderr).toContain(advice);
});

test.runIf(isTested("glpk"))("process.exit during a solve leaves no files", async () => {
  const program = `
    import "csp331/backends";
    import { readdirSync } from "node:fs";
    import { ProblemFactory } from "csp331";
    setInterval(() => readdirSync(process.env.TMPDIR, { recursive: true }).length > 1 && process.exit(7), 20);
    await ProblemFactory.fromJSON(${JSON.stringify(endlessModel())}).solve({ backend: "glpk", timeLimit: 60000 });`;
  const env = { ...process.env, TMPDIR: scratch() };
  const { status } = await run(process.execPath, ["app.mjs"], {
    cwd: project({ "app.mjs": program }),
    env,
  });
  expect([status, readdirSync(env.TMPDIR)]).toEqual([7, []]);
});

test.runIf(isTested("glpk")).each([
  ["SIGINT", "await problem.solve()"],
  ["SIGTERM", "problem.getSolver().findOptimalSolution()"],
  ["SIGKILL", "await problem.solve()"],
])("%s during %s leaves no files and no solver", async (signal, call) => {
  const program = `
    import "csp331/use/glpk";
    import { ProblemFactory } from "csp331";
    const problem = ProblemFactory.fromJSON(${JSON.stringify(endlessModel())});
    ${call};`;
  // This solver never prints, so that a broken pipe cannot be what ends it.
  const cwd = project({
    "app.mjs": program,
    "bin/glpsol":
      '#!/bin/sh\ntrap \'touch "$MARKS/ended"; kill $!; exit\' TERM\nsleep 200 &\ntouch "$MARKS/started"\nwait\n',
  });
  chmodSync(join(cwd, "bin/glpsol"), 0o755);
  const PATH = `${join(cwd, "bin")}:${process.env.PATH}`;
  const env = { ...process.env, PATH, MARKS: cwd, TMPDIR: scratch() };
  const { child, ended } = start(process.execPath, ["app.mjs"], { cwd, env });
  const patiently = { timeout: 60_000 };
  await vi.waitFor(() => expect(readdirSync(cwd)).toContain("started"), patiently);
  child.kill(signal);
  await ended;
  expect(child.signalCode).toBe(signal);
  await vi.waitFor(() => expect(readdirSync(cwd)).toContain("ended"), patiently);
  await vi.waitFor(() => expect(readdirSync(env.TMPDIR)).toEqual([]), patiently);
});

test("a browser bundle has HiGHS, needs no node: module, and points to solve", async () => {
  const page = `
    import "csp331/use/highs";
    import { loadModel } from "csp331";
    const problem = loadModel("var x, y in 0..9; 2*x + 3*y == 17; maximize x");
    const { values, stats } = await problem.solve();
    console.log(values.x, stats.solverCalls);
    try { problem.getSolver().findSolution(); } catch (error) { console.log(error.message); }
    await problem.solve({ backend: "cbc" }).catch((error) => console.log(error.message));`;
  const cwd = project({ "page.mjs": page });
  symlinkSync(join(ROOT, "node_modules/highs"), join(cwd, "node_modules/highs"));
  await build({
    absWorkingDir: cwd,
    entryPoints: ["page.mjs"],
    outfile: "bundle.mjs",
    bundle: true,
    platform: "browser",
    format: "esm",
    external: ["highs"],
  });
  expect((await node(cwd, "bundle.mjs")).stdout).toMatch(
    /^7 1\n.*problem\.solve.*\n.*needs Node.*\n$/,
  );
});
