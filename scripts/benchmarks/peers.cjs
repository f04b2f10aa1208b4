// Times one job of a JavaScript peer: node peers.cjs JOB INPUT. Prints its time and answers as JSON.
// INPUT holds float64 rows of four control points and one more point, each as x and y.
const { readFileSync } = require("node:fs");
const { Bezier } = require("bezier-js");
const paper = require("paper/dist/paper-core");

const [name, input] = process.argv.slice(2);
const numbers = new Float64Array(new Uint8Array(readFileSync(input)).buffer);
const rows = Array.from({ length: numbers.length / 10 }, (_, i) =>
  Array.from(numbers.subarray(10 * i, 10 * i + 10)),
);
const bezier = (row) => new Bezier(...row.slice(0, 8));

// `build` is not timed, and runs before each repeat because a Bezier keeps its look-up table.
const { build, run, answer } = {
  classify: {
    build: (row) => row.slice(0, 8),
    run: (values) => paper.Curve.classify(values),
    answer: (found) => [found.type, found.roots ?? []],
  },
  inflections: { build: bezier, run: (curve) => curve.inflections(), answer: (found) => found },
  nearest: {
    build: (row) => [bezier(row), { x: row[8], y: row[9] }],
    run: ([curve, point]) => curve.project(point),
    // Its own distance may be that of a point beyond the curve's end.
    answer: (found) => [found.x, found.y],
  },
}[name];

// In groups of 1,000 the look-up tables outlive V8's young generation, and `project` takes four
// times as long. In groups of one, reading the clock counts.
const GROUP = 50;
let best = Infinity;
let answers;
const deadline = performance.now() + 3000;
for (let repeat = 0; repeat < 5 || performance.now() < deadline; repeat++) {
  let seconds = 0;
  answers = [];
  for (let first = 0; first < rows.length; first += GROUP) {
    const items = rows.slice(first, first + GROUP).map(build);
    const processor = process.cpuUsage();
    const start = performance.now();
    const results = items.map(run);
    const elapsed = (performance.now() - start) / 1e3;
    const { user, system } = process.cpuUsage(processor);
    // Neither other programs nor V8's own background threads count against the peer.
    seconds += Math.min(elapsed, (user + system) / 1e6);
    answers.push(...results.map(answer));
  }
  best = Math.min(best, seconds);
}
console.log(JSON.stringify({ seconds: best, answers }));
