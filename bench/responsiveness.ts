/** How long `solve` keeps the event loop waiting, and what letting it run costs. */
import type { Problem } from "csp331";
import {
  atMost,
  formatTime,
  importBuilt,
  median,
  runAlone,
  timeOf,
  type BenchRow,
} from "./measurement.js";

export const title = "Staying responsive";
export const method =
  "The longest wait between two turns of the event loop, from the call of `solve()` to its result, with a time limit of 2 s: the median of three runs. The cost compares `solve()` with the synchronous `findOptimalSolution()` on the same search, in seven alternating runs.";

const { loadModel } = await importBuilt<typeof import("csp331")>("index.js");

const LONGEST_WAIT = 50;

const golomb = (marks: number): string => `
  var mark[${marks}] in 0..${marks * marks}
  mark[0] == 0
  strictlyIncreasing(mark)
  allDifferent(mark[j] - mark[i] for i in 0..<${marks}, j in i + 1..<${marks})
  var length = mark[${marks - 1}]
  minimize length`;

const MODELS = {
  "a long search": golomb(13),
  "loading 100,000 constraints": `
    var x[50000] in 0..9
    for i in 2..<50000 { x[i] != x[i - 1]; x[i] + x[i - 1] + x[i - 2] >= 4 }`,
  "long propagation": `
    var x[20000] in 0..1000000
    for i in 1..<20000 { 3 * x[i - 1] + 1 <= 3 * x[i] + x[0] - x[19999] % 2 }`,
  "large globals": `
    var q[1000] in 0..<1000
    allDifferent(q); allDifferent(q[i] + i for i in 0..<1000); allDifferent(q[i] - i for i in 0..<1000)`,
  "a large table": `
    var x[3] in 0..<60
    table(x, [[a, b, c] for a in 0..<60, b in 0..<60, c in 0..<60 if (a * b + c) % 2 == 1])`,
  "a large decomposition": `
    var x[200], y[200] in 0..100
    noOverlap2d(x, y, [2 + i % 5 for i in 0..<200], [2 + i % 3 for i in 0..<200])`,
  "a large circuit": `
    var next[300] in 0..<300
    circuit(next)
    minimize sum([(i * 37 + j * j * 11) % 101 for j in 0..<300][next[i]] for i in 0..<300)`,
  "a large cumulative": `
    var start[2000] in 0..5000
    cumulative(start, [1 + i % 9 for i in 0..<2000], [1 + i % 4 for i in 0..<2000], 10)
    minimize max(start)`,
  "long sums": `
    var x[10000] in 0..3
    sum((1 + i % 7) * x[i] for i in 0..<10000) <= 30000
    maximize sum((1 + i % 11) * x[i] for i in 0..<10000)`,
  "200,000 variables": `var x[200000] in 0..9`,
  "explaining a long chain": `
    var x[5000] in 0..4998
    for i in 1..<5000 { x[i - 1] < x[i] }`,
};

async function longestWait(problem: Problem): Promise<number> {
  let longest = 0;
  let last = performance.now();
  const note = (): void => {
    const now = performance.now();
    longest = Math.max(longest, now - last);
    last = now;
  };
  const timer = setInterval(note, 1);
  await problem.solve({ timeLimit: 2000 });
  note();
  clearInterval(timer);
  return longest;
}

async function costOfSlicing(): Promise<BenchRow> {
  const [sliced, whole]: number[][] = [[], []];
  for (let run = 0; run < 7; run++) {
    const [first, second] = [loadModel(golomb(9)), loadModel(golomb(9))];
    sliced.push(await timeOf(() => first.solve()));
    whole.push(
      await timeOf(() => second.getSolver().findOptimalSolution(second.lookupVar("length"))),
    );
  }
  const figures = `${formatTime(median(sliced))} against ${formatTime(median(whole))}`;
  return atMost("Time in slices, against without", figures, median(sliced) / median(whole), 1.05);
}

export async function measure(): Promise<BenchRow[]> {
  const rows = [await costOfSlicing()];
  for (const [name, text] of Object.entries(MODELS)) {
    const problem = loadModel(text);
    const waits: number[] = [];
    for (let run = 0; run < 3; run++) waits.push(await longestWait(problem));
    rows.push({
      name: `Longest wait in ${name}`,
      figures: formatTime(median(waits)),
      target: `at most ${LONGEST_WAIT} ms`,
      met: median(waits) <= LONGEST_WAIT,
    });
  }
  return rows;
}

await runAlone(import.meta.url, measure);
