import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readSync, rmSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

/** Node 20 parses these certificates at every start, which takes as long as opening a trace again. Few users set them. */
export function withoutExtraCertificates() {
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  return env;
}

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** A script of these `contents`, which import from trace-store/. It has no second thread's file beside it. */
export function bundled(outfile, contents) {
  buildSync({ stdin: { contents, resolveDir: here('../trace-store') }, bundle: true, platform: 'node', outfile });
  return outfile;
}

/** The first thing that a window 1,500 pixels wide asks for. */
export const FLAME = {
  view: {
    tree: 'aggregated',
    fromRoot: true,
    measure: 'duration',
    order: 'value',
    range: null,
    focus: 0,
    overrides: [],
    search: null,
  },
  left: 0,
  right: 1,
  pixels: 1500,
  firstRow: 0,
  rowCount: 40,
  selected: -1,
};

/** Runs a Node script to its end: the seconds that took, its peak resident and written bytes, and the JSON that it printed. */
export function runNode(args) {
  const started = performance.now();
  const run = spawnSync(process.execPath, ['-r', here('report-peak.cjs'), ...args], {
    encoding: 'utf8',
    env: withoutExtraCertificates(),
    maxBuffer: 1 << 28,
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
  });
  const seconds = (performance.now() - started) / 1000;
  if (run.status !== 0) throw new Error(`${args.join(' ')} ended with ${run.signal ?? `status ${run.status}`}`);
  return { seconds, ...JSON.parse(run.output[3]), answer: JSON.parse(run.stdout) };
}

export const runSpanscope = (...args) => runNode([here('../dist/spanscope.cjs'), ...args, '--json']);
export const emptyCache = () => rmSync(process.env.SPANSCOPE_CACHE_DIR, { recursive: true, force: true });

/** As `runSpanscope`. `seconds` ends with the answer, and `endSeconds` with the process, which may go on to write an index. */
export async function timeToAnswer(...command) {
  const args = ['-r', here('report-peak.cjs'), here('../dist/spanscope.cjs'), ...command, '--json'];
  const started = performance.now();
  const elapsed = () => (performance.now() - started) / 1000;
  const child = spawn(process.execPath, args, {
    env: withoutExtraCertificates(),
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
  });
  let seconds;
  let printed = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    seconds = elapsed();
    printed += text;
  });
  const [usage, [status]] = await Promise.all([json(child.stdio[3]), once(child, 'close')]);
  if (status !== 0) throw new Error(`${command.join(' ')} ended with status ${status}`);
  return { seconds, endSeconds: elapsed(), ...usage, answer: JSON.parse(printed) };
}

/** The top level by corrected duration. */
export const firstAnswer = (path) => timeToAnswer('query', path, '--sort', 'value');

/** The seconds that merely reading the file takes. It also leaves the file in the system's cache. */
export function readSeconds(path) {
  const started = performance.now();
  const file = openSync(path, 'r');
  const buffer = Buffer.alloc(1 << 20);
  while (readSync(file, buffer) > 0);
  closeSync(file);
  return (performance.now() - started) / 1000;
}

export const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.ceil(values.length * share) - 1];
export const median = (values) => quantile(values, 0.5);
export const medianOf = (runs, field) => median(runs.map((run) => run[field]));

export const asSeconds = (value) => `${value.toPrecision(3)} s`;
export const asMilliseconds = (value) => `${value < 10 ? value.toPrecision(2) : Math.round(value)} ms`;
export const asMegabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
export const asRatio = (value) => `${value < 100 ? value.toPrecision(value < 1 ? 2 : 3) : Math.round(value)}×`;

/** The median, and half the distance from the lowest to the highest as a share of it. */
export function withSpread(runs, field, write) {
  const values = runs.map((run) => run[field]);
  const spread = (Math.max(...values) - Math.min(...values)) / 2 / median(values);
  return `${write(median(values))} ±${Math.round(spread * 100)}%`;
}

export function printTable(title, rows) {
  const columns = Object.keys(rows[0]);
  const lines = [columns, columns.map(() => '---'), ...rows.map((row) => columns.map((column) => row[column]))];
  console.log(`\n### ${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

/** `runs` has a list for each way, and every other way is set against `runs.plain`. */
export function printFigures(title, runs, figures) {
  const cell = (way, field, write) => {
    const ratio = way === 'plain' ? '' : `, ${asRatio(medianOf(runs[way], field) / medianOf(runs.plain, field))}`;
    return [way, withSpread(runs[way], field, write) + ratio];
  };
  const row = ([figure, field, write]) =>
    Object.fromEntries([['figure', figure], ...Object.keys(runs).map((way) => cell(way, field, write))]);
  printTable(title, figures.map(row));
}
