// Opens Chrome trace-event files of 100 MB and 1 GB, each on a single line, and takes the time and the peak memory.
// Run `node bench/large-json.mjs [MEGABYTES]` after `npm run build`.
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { asMegabytes, runSpanscope } from './measure.mjs';

const THREADS = 8;
const TASK_US = 100;

/**
 * Tasks as a compiler writes them: a begin and an end around complete events that come before their parent, with epoch
 * times, paths that repeat and one argument that never does. Returns what the file holds.
 */
export function writeLargeJson(path, bytes) {
  const file = openSync(path, 'w');
  let written = writeSync(file, '{"traceEvents":[');
  let tasks = 0;
  while (written < bytes) {
    const events = [];
    for (const batchEnd = tasks + 1000; tasks < batchEnd; tasks++) {
      const start = 1_700_000_000_000_000 + Math.floor(tasks / THREADS) * (TASK_US + 10);
      const event = (phase, name, at, rest) =>
        `{"pid":1,"tid":${tasks % THREADS},"ph":"${phase}","cat":"compile","name":"${name}","ts":${start + at}.125${rest}}`;
      const module = `"path":"/app/node_modules/package-${tasks % 499}/dist/module-${tasks % 101}.js"`;
      events.push(
        event('B', 'build module', 0, `,"args":{${module}}`),
        event('X', 'tokenize', 12, ',"dur":10.5,"args":{}'),
        event('X', 'parse', 10, `,"dur":30,"args":{${module},"sequence":${tasks}}`),
        event('X', `transform ${tasks % 37}`, 50, `,"dur":40.25,"args":{"cached":${tasks % 3 === 0}}`),
        event('E', 'build module', TASK_US, ''),
      );
    }
    written += writeSync(file, `${tasks > 1000 ? ',' : ''}${events.join(',')}`);
  }
  writeSync(file, ']}');
  closeSync(file);
  return { spans: 4 * tasks, cpuUs: TASK_US * tasks };
}

function measure(folder, megabytes, alsoMeasure) {
  const path = join(folder, 'events.json');
  const expected = writeLargeJson(path, megabytes * 1e6);
  const { seconds, peakBytes, answer } = runSpanscope('info', path);
  const { spans, cpuUs } = answer;
  if (spans !== expected.spans || Math.abs(cpuUs - expected.cpuUs) > 1) {
    throw new Error(`Expected ${JSON.stringify(expected)}, but read ${JSON.stringify({ spans, cpuUs })}`);
  }
  return { bytes: statSync(path).size, spans, seconds, peakBytes, also: alsoMeasure?.(path) };
}

/**
 * `small` is a tenth of `large`. Each is `{ bytes, spans, seconds, peakBytes }`, from the start to `info`'s answer, and
 * has in `also` what `alsoMeasure` made of its file.
 */
export function benchLargeJson(megabytes = 1000, alsoMeasure = undefined) {
  const folder = mkdtempSync(join(tmpdir(), 'spanscope-bench-'));
  try {
    const small = measure(folder, megabytes / 10, alsoMeasure);
    const large = measure(folder, megabytes, alsoMeasure);
    return { small, large, timeRatio: large.seconds / small.seconds, memoryShare: large.peakBytes / large.bytes };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { small, large, timeRatio, memoryShare } = benchLargeJson(Number(process.argv[2] ?? 1000));
  for (const { bytes, spans, seconds, peakBytes } of [small, large]) {
    console.log(
      `${asMegabytes(bytes)}, ${spans} spans: ${seconds.toFixed(1)} s, ${asMegabytes(peakBytes)} at the peak`,
    );
  }
  console.log(
    `Ten times the input took ${timeRatio.toFixed(1)} times as long, in ${Math.round(100 * memoryShare)}% of its size.`,
  );
}
