import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { endlessModel } from "../backends/support.js";
import { CLI, csp331, ROOT, scratch, start } from "./run.js";

const patiently = { timeout: 120_000 };

test("takes TypeScript, awaits, and goes on after an error", async () => {
  const cwd = scratch({ "size.mts": "export const size: number = 7;" });
  const input = `const p: Problem = ProblemFactory.newProblem("Example")
    const { size } = await import("./size.mts")
    function twice(n: number): number {
      return 2 * n;
    }
    const x = p.variable("x", 0, twice(size))
    p.post(csp\`y > 3\`)
    const rule = csp\`x * 2 < 9\`
    rule
    void p.post(rule), p.maximize(x)
    const result = await p.solve({ workers: 2 })
    result.values
  `;
  const { status, stdout } = await csp331(["repl"], { cwd, input });
  expect(status).toBe(0);
  expect(stdout).toMatch(/UNKNOWN_NAME: .*"y"[^]*x ?\* ?2 < 9[^]*\{ x: 4 \}\n$/);
  expect(stdout).not.toMatch(/^\s+at /m);
});

function startOnTerminal(history) {
  const env = { ...process.env, TERM: "xterm", NODE: process.execPath, CLI, NO_COLOR: "1" };
  const args = ["-qec", 'exec "$NODE" "$CLI" repl', "/dev/null"];
  return start("script", args, { env: { ...env, CSP331_HISTORY: history } });
}

test.each([
  ["a solve, which gives its best solution", "(await p.solve({ onSolution })).status"],
  [
    "a solve that has a signal of its own",
    "(await p.solve({ onSolution, signal: new AbortController().signal })).status",
  ],
  [
    "an enumeration",
    'for await (const _ of p.solutions({ onSolution })); ["SATIS", "FIED"].join("")',
  ],
])("Ctrl-C stops %s", async (_, line) => {
  const file = join(scratch({ "model.json": JSON.stringify(endlessModel()) }), "model.json");
  const { child, printed, ended } = startOnTerminal("");
  const shows = (text) => vi.waitFor(() => expect(printed.stdout).toContain(text), patiently);
  try {
    await shows("csp> ");
    child.stdin.write(
      `const p = ProblemFactory.fromJSON(fs.readFileSync(${JSON.stringify(file)}, "utf8")); ` +
        `let found = 0; const onSolution = () => void (found++ || console.log(1111 ** 2)); ${line}\r`,
    );
    await shows("1234321");
    child.stdin.write("\x03");
    await shows("'SATISFIED'");
  } finally {
    child.stdin.write(".exit\r");
  }
  expect((await ended).status).toBe(0);
});

test("keeps a history between runs on a terminal", async () => {
  const history = join(scratch(), "history");

  async function type(keys) {
    const { child, printed, ended } = startOnTerminal(history);
    try {
      await vi.waitFor(() => expect(printed.stdout).toContain("csp> "), patiently);
      child.stdin.write(keys);
      await vi.waitFor(() => expect(printed.stdout).toContain("1234321"), patiently);
      await vi.waitFor(() => expect(readFileSync(history, "utf8")).toContain("1111"), patiently);
    } finally {
      child.stdin.write(".exit\r");
    }
    expect((await ended).status).toBe(0);
  }

  await type("(1111 as number) ** 2\r");
  const withoutExit = readFileSync(history, "utf8").startsWith(".exit") ? 2 : 1;
  await type(`${"\x1b[A".repeat(withoutExit)}\r`);
});

test("a plain tsx REPL shows source and values, not internals", async () => {
  const input = `const { csp, ProblemFactory } = require("./dist/index.cjs");
    const p = ProblemFactory.newProblem("Shown"), x = p.variable("x", 0, 9), rule = csp\`x > 7\`;
    p.post(rule); p.solve().then((result) => console.log([rule, x, p, result]));`;
  const tsx = join(ROOT, "node_modules/.bin/tsx");
  const { child, printed, ended } = start(tsx, ["--interactive"]);
  child.stdin.write(`${input.replaceAll("\n", "")}\n`);
  try {
    await vi.waitFor(() => expect(printed.stdout).toMatch(/SATISFIED|Uncaught/), patiently);
  } finally {
    child.stdin.end();
  }
  const { stdout } = await ended;
  expect(stdout).toMatch(/x > 7[^]*x\[8\.\.9\][^]*Shown[^]*SATISFIED/);
  expect(stdout.split("\n").length).toBeLessThan(40);
});
