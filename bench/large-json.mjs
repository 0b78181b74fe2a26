// Makes a Chrome trace-event file of any size, on a single line.
import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';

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
  // Or the disk would still be busy with it during a measurement.
  fsyncSync(file);
  closeSync(file);
  return { spans: 4 * tasks, cpuUs: TASK_US * tasks };
}
