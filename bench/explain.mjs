// node bench/explain.mjs TRACE...: what `explain` adds to the time of opening a trace. Run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';

const SPANSCOPE = fileURLToPath(new URL('../dist/spanscope.cjs', import.meta.url));
const RUNS = 3;

function seconds(command, trace) {
  const started = performance.now();
  execFileSync(process.execPath, [SPANSCOPE, command, trace, '--json', '--no-cache'], { stdio: 'ignore' });
  return (performance.now() - started) / 1000;
}

console.log('| trace | `info` | `explain` | added |\n| --- | --- | --- | --- |');
for (const trace of process.argv.slice(2)) {
  const runs = Array.from({ length: RUNS }, () => [seconds('info', trace), seconds('explain', trace)]);
  const [info, explain] = [0, 1].map((command) => Math.min(...runs.map((run) => run[command])));
  const added = Math.round(100 * (explain / info - 1));
  console.log(`| ${basename(trace)} | ${info.toFixed(2)} s | ${explain.toFixed(2)} s | ${added}% |`);
}
