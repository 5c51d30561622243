import { expect, test } from "vitest";
import { csp331, scratch } from "./run.js";

const cwd = scratch({
  "good.csp": "param cost\nvar x in 0..1\nminimize cost[x] + cost[2]",
  "bad.csp": "var x in 0..9\r\nx > y\r\n3x == 2\r\n",
  "wide.CSP": Buffer.from("\uFEFFvar größe in 0..9\r\ngröße > 2\r\n", "utf16le"),
  "app.ts": 'import { csp } from "csp331";\n\nexport const rule = csp`x ^ 2 > 3`;\n',
});

const check = (line) => csp331(["check", ...line.split(" ")], { cwd });

test("sound models pass without their data", async () => {
  const stdout = "good.csp: no errors\nwide.CSP: no errors\n";
  expect(await check("good.csp wide.CSP")).toEqual({ status: 0, stdout, stderr: "" });
});

test("given data is checked too", async () => {
  const { status, stderr } = await check("good.csp -D cost=1,2");
  expect(status).toBe(2);
  expect(stderr).toContain("good.csp:3:");
});

test("every error of every file is reported in one go", async () => {
  const { status, stdout, stderr } = await check("bad.csp gone.csp app.ts good.csp");
  expect({ status, stdout }).toEqual({ status: 2, stdout: "good.csp: no errors\n" });
  expect(stderr.match(/^error: (Cannot read )?[\w.]+(:\d+)?/gm)).toEqual([
    "error: bad.csp:2",
    "error: bad.csp:3",
    "error: Cannot read gone.csp",
    "error: app.ts:3",
  ]);
});

test("scripts that are checked together keep their own errors", async () => {
  const rule = (text) => `import { csp } from "csp331";\nexport const rule = csp\`${text}\`;\n`;
  const files = { "a.ts": rule("x > 3"), "b.ts": rule("3x > 1"), "c.mjs": rule("x ^ 2") };
  const args = ["check", "a.ts", "b.ts", "gone.ts", "c.mjs", "./a.ts"];
  const { stdout, stderr } = await csp331(args, { cwd: scratch(files) });
  expect(stdout).toBe("a.ts: no errors\n./a.ts: no errors\n");
  expect(stderr.match(/^error: (Cannot read )?[\w.]+(:\d+)?/gm)).toEqual([
    "error: b.ts:2",
    "error: Cannot read gone.ts",
    "error: c.mjs:2",
  ]);
});

test.each([[[]], [["slove"]], [["check"]]])("the usage %j exits with 2", async (args) => {
  expect(await csp331(args)).toMatchObject({ status: 2, stdout: "" });
});

test("--help and --version", async () => {
  expect((await csp331(["--version"])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  const { status, stdout } = await csp331(["--help"]);
  expect(status).toBe(0);
  for (const name of ["solve", "check", "gen", "export", "repl", "worker", "register-minizinc"]) {
    expect(stdout).toContain(`\n  ${name} `);
  }
});
