// `npm run bench -- [SECTION...] [--runs 3] [--folder PATH] [--traces PATH]`. Run nothing else meanwhile.
// docs/internals/performance.md has the method.
// Inputs (20 GB) and Next.js go in a temporary folder that is deleted afterwards; one named with --folder is kept.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fixture } from '../fixtures/index.mjs';
import { gzipped, scaledTrace, shapedTrace } from './inputs.mjs';
import { writeLargeJson } from './large-json.mjs';
import {
  asMegabytes,
  asMilliseconds,
  asRatio,
  asSeconds,
  bundled,
  emptyCache,
  firstAnswer,
  here,
  median,
  medianOf,
  printTable,
  quantile,
  readSeconds,
  runNode,
  runSpanscope,
  timeToAnswer,
  withSpread,
} from './measure.mjs';
import { runPeer } from './peer.mjs';
import { NEXT_VERSION, realTrace, tracesIn } from './real-traces.mjs';
import { canOpenWindow, openInWindow } from './window.mjs';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, folder: { type: 'string' }, traces: { type: 'string' } },
});

const REAL = [
  { level: 'build', title: 'icons, a real build', next: NEXT_VERSION },
  { level: 'tasks', title: 'icons, every task on 16 threads', next: NEXT_VERSION },
];
const GIGABYTES = [
  { name: 'build-16.5', copies: 140, next: NEXT_VERSION },
  { name: 'tasks-16.5', copies: 20, next: NEXT_VERSION },
  { name: 'build-16.3', copies: 20, next: '16.4.6' },
];
const TEN_GIGABYTES = { name: 'build-16.3', copies: 180 };
const MANY_SWITCHES = { spans: 512_000, switches: 20 };

const pathOf = ({ path, level, name, copies }) =>
  path ?? (level ? realTrace(folder, level) : scaledTrace(folder, name, copies));
const titleOf = (input) => input.title ?? `${input.name} × ${input.copies}`;
const sizeOf = (path) => statSync(path).size;

/** Runs the programs in turn, again and again, each with its file in the system's cache and none of our indexes. Gives each one's results. */
async function inTurn(...programs) {
  const results = programs.map(() => []);
  for (let run = 0; run < Number(options.runs); run++) {
    for (const [at, [path, program]] of programs.entries()) {
      emptyCache();
      readSeconds(path);
      results[at].push(await program(path));
    }
  }
  return results;
}

function inSession(script, path, ...only) {
  const bundle = bundled(
    join(folder, 'session.cjs'),
    "export * from './session/session.ts'; export * from './protocol/wire.ts';",
  );
  return runNode([here(script), bundle, path, ...only]);
}

/** To the last byte, with nothing swept, built or answered: the part that only one thread can do. */
function decodeAlone(path) {
  const reading = `import { readTrace } from './session/read-trace.ts';
    readTrace(process.argv[2]).then(({ spans }) => console.log(spans.count));`;
  return runNode([bundled(join(folder, 'decode.cjs'), reading), path]);
}

const interact = (path, ...only) => inSession('interaction.mjs', path, ...only);

/** By the command, by the command again, and by a window's worker up to its first flame graph. */
async function openThrice(path) {
  const first = await firstAnswer(path);
  const again = await firstAnswer(path);
  const { times } = interact(path, 'open').answer;
  return { ...first, againSeconds: again.seconds, windowSeconds: (times.load[0] + times['first tree'][0]) / 1000 };
}

async function besidePeer(inputs) {
  const rows = [];
  for (const input of inputs) {
    const path = pathOf(input);
    const [reads, decodes, ours, theirs] = await inTurn(
      [path, () => ({ seconds: readSeconds(path) })],
      [path, decodeAlone],
      [path, openThrice],
      [path, () => runPeer(folder, input.next, path)],
    );
    rows.push({
      input: `${titleOf(input)}, ${asMegabytes(sizeOf(path))}`,
      'reading alone': asSeconds(medianOf(reads, 'seconds')),
      'decoding alone': `${asSeconds(medianOf(decodes, 'seconds'))}, ${asRatio(medianOf(theirs, 'seconds') / medianOf(decodes, 'seconds'))}, ${asMegabytes(medianOf(decodes, 'peakBytes'))}`,
      Spanscope: `${withSpread(ours, 'seconds', asSeconds)}, ${asMegabytes(medianOf(ours, 'peakBytes'))}`,
      'Next.js': `${withSpread(theirs, 'seconds', asSeconds)}, ${asMegabytes(medianOf(theirs, 'peakBytes'))}`,
      speed: asRatio(medianOf(theirs, 'seconds') / medianOf(ours, 'seconds')),
      memory: asRatio(medianOf(ours, 'peakBytes') / medianOf(theirs, 'peakBytes')),
      'written to disk': asMegabytes(medianOf(ours, 'writtenBytes')),
      'until it ends': asSeconds(medianOf(ours, 'endSeconds')),
      again: asSeconds(medianOf(ours, 'againSeconds')),
      'again in a window': asSeconds(medianOf(ours, 'windowSeconds')),
    });
  }
  printTable('From process start to the first answer', rows);
}

const sections = {
  apps: () =>
    options.traces ? besidePeer(tracesIn(options.traces)) : console.log('\nNo app was measured: give --traces.'),

  peer: () => besidePeer([...REAL, ...GIGABYTES]),

  async search() {
    const rows = [];
    for (const input of [REAL[0], ...GIGABYTES]) {
      const path = pathOf(input);
      const [searched, theirs] = await inTurn(
        [path, () => interact(path, 'search')],
        [path, () => runPeer(folder, input.next, path, { search: true })],
      );
      const ours = searched.map(({ answer }) => ({ searchMs: answer.times.search[0], found: answer.found }));
      rows.push({
        input: titleOf(input),
        Spanscope: `${withSpread(ours, 'searchMs', asMilliseconds)}, ${ours[0].found} found`,
        'Next.js': `${withSpread(theirs, 'searchMs', asMilliseconds)}, ${theirs[0].found} found`,
        speed: asRatio(medianOf(theirs, 'searchMs') / medianOf(ours, 'searchMs')),
      });
    }
    printTable('Search over raw spans', rows);
  },

  async huge() {
    const paths = [pathOf(GIGABYTES[2]), pathOf(TEN_GIGABYTES)];
    const [small, large] = await inTurn(...paths.map((path) => [path, firstAnswer]));
    const again = await firstAnswer(paths[1]);
    emptyCache();
    const everyView = interact(paths[1]);
    emptyCache();
    process.env.SPANSCOPE_MEMORY_MB = '1000';
    const limited = interact(paths[1]);
    delete process.env.SPANSCOPE_MEMORY_MB;
    const totalsOf = (path) => {
      const { spans, cpuUs, samples } = runSpanscope('info', path).answer;
      return { spans, cpuUs, samples, allocations: runSpanscope('top', path, '--by', 'allocations').answer.total };
    };
    const [one, all] = [totalsOf(fixture(TEN_GIGABYTES.name)), totalsOf(paths[1])];
    const wrong = Object.keys(one).filter((key) => all[key] !== one[key] * TEN_GIGABYTES.copies);
    if (wrong.length > 0)
      throw new Error(`These are not the sums of the copies: ${wrong}. ${JSON.stringify({ one, all })}`);
    const perByte = (runs, path) => medianOf(runs, 'seconds') / sizeOf(path);
    printTable('Ten gigabytes; spans, CPU time, samples and allocations are the sums of the copies', [
      {
        input: `${titleOf(TEN_GIGABYTES)}, ${asMegabytes(sizeOf(paths[1]))}`,
        'reading alone': asSeconds(readSeconds(paths[1])),
        time: withSpread(large, 'seconds', asSeconds),
        memory: withSpread(large, 'peakBytes', asMegabytes),
        'written to disk': asMegabytes(medianOf(large, 'writtenBytes')),
        again: asSeconds(again.seconds),
        'memory with every view': asMegabytes(everyView.peakBytes),
        'the same, limited to 1,000 MB': `${asMegabytes(limited.peakBytes)}, ${limited.answer.spans} of ${all.spans} spans`,
        'bytes a span': Math.round(medianOf(large, 'peakBytes') / all.spans),
        'time a byte, to the 1 GB run': asRatio(perByte(large, paths[1]) / perByte(small, paths[0])),
      },
    ]);
  },

  async gzip() {
    const path = pathOf(GIGABYTES[0]);
    const packed = await gzipped(path);
    const inflate = () => {
      const started = performance.now();
      execFileSync('gzip', ['-dc', packed], { stdio: 'ignore' });
      return { seconds: (performance.now() - started) / 1000 };
    };
    const [plain, ours, alone] = await inTurn([path, firstAnswer], [packed, firstAnswer], [packed, inflate]);
    printTable('gzip', [
      {
        'plain file': withSpread(plain, 'seconds', asSeconds),
        '`gzip -dc` alone': withSpread(alone, 'seconds', asSeconds),
        'gzip file': `${withSpread(ours, 'seconds', asSeconds)}, ${withSpread(ours, 'peakBytes', asMegabytes)}`,
        'to the slower': asRatio(
          medianOf(ours, 'seconds') / Math.max(medianOf(plain, 'seconds'), medianOf(alone, 'seconds')),
        ),
      },
    ]);
  },

  async interaction() {
    const inputs = [REAL[1], ...GIGABYTES].map((input) => [titleOf(input), pathOf(input)]);
    inputs.push(['64 threads', shapedTrace(folder, { ...MANY_SWITCHES, threads: 64 })]);
    const results = await inTurn(...inputs.map(([, path]) => [path, interact]));
    const row = (what, cell) => ({
      what,
      ...Object.fromEntries(inputs.map(([title], at) => [title, cell(results[at])])),
    });
    const figure = (name, of) => (runs) => asMilliseconds(median(runs.map(({ answer }) => of(answer.times[name]))));
    const rows = Object.entries(results[0][0].answer.times).map(([name, times]) =>
      times.length >= 20
        ? row(
            `${name}, 95% within`,
            figure(name, (all) => quantile(all, 0.95)),
          )
        : row(
            times.length > 1 ? `${name}, slowest` : name,
            figure(name, (all) => Math.max(...all)),
          ),
    );
    const memory = row('peak memory with every view opened', (runs) => asMegabytes(medianOf(runs, 'peakBytes')));
    printTable('From request to reply', [...rows, memory]);
  },

  live() {
    const rows = [{ ...GIGABYTES[1], copies: 2 }, ...GIGABYTES].map((input) => {
      const { atEnd, atStart, spans } = inSession('live.mjs', pathOf(input)).answer;
      const cell = (updates) => `${asMilliseconds(medianOf(updates, 'cpuMs'))} of CPU`;
      return {
        input: titleOf(input),
        spans,
        'its own next megabyte': cell(atEnd),
        '5,000 spans below its first': cell(atStart),
        'longest wait': asMilliseconds(Math.max(...[...atEnd, ...atStart].map(({ waitMs }) => waitMs))),
      };
    });
    printTable('From an append to the new flame graph and inspector', rows);
  },

  async shapes() {
    const pairs = {
      '2 threads, then 64': [2, 64].map((threads) => ({ ...MANY_SWITCHES, threads })),
      '100,000 children of one parent, then a million': [1e5, 1e6].map((spans) => ({ spans })),
      'a million distinct strings, then ten million': [2e5, 2e6].map((spans) => ({ spans, stringsPerSpan: 5 })),
    };
    const rows = [];
    for (const [shape, shapes] of Object.entries(pairs)) {
      const paths = shapes.map((one) => shapedTrace(folder, one));
      const results = await inTurn(
        ...paths.map((path) => [path, (file) => runSpanscope('query', file, '--sort', 'value', '--depth', '2')]),
      );
      const [first, second] = results.map(
        (runs) => `${withSpread(runs, 'seconds', asSeconds)}, ${asMegabytes(medianOf(runs, 'peakBytes'))}`,
      );
      const time = asRatio(medianOf(results[1], 'seconds') / medianOf(results[0], 'seconds'));
      rows.push({ shape, first, second, 'file size': asRatio(sizeOf(paths[1]) / sizeOf(paths[0])), time });
    }
    printTable('Awkward shapes', rows);
  },

  async window() {
    if (!canOpenWindow())
      return console.log("\nThe window was not measured: it needs a display and Electron's runtime.");
    const inputs = [GIGABYTES[0], TEN_GIGABYTES];
    const results = await inTurn(...inputs.map((input) => [pathOf(input), openInWindow]));
    const rows = results.map((runs, at) => ({
      input: titleOf(inputs[at]),
      load: withSpread(runs, 'loadSeconds', asSeconds),
      'first picture': withSpread(runs, 'firstPictureSeconds', asSeconds),
      'of the load': `${((100 * medianOf(runs, 'firstPictureSeconds')) / medianOf(runs, 'loadSeconds')).toFixed(1)}%`,
      'longest frame': asMilliseconds(medianOf(runs, 'longestFrameMs')),
      'all processes, every view opened': asMegabytes(medianOf(runs, 'appBytes')),
    }));
    printTable('In the desktop app', rows);
  },

  async json() {
    const rows = [];
    for (const megabytes of [100, 1000]) {
      const path = join(folder, 'events.json');
      const expected = writeLargeJson(path, megabytes * 1e6);
      const [infos, windows] = await inTurn(
        [path, () => timeToAnswer('info', path)],
        [path, () => interact(path, 'open')],
      );
      const { spans, cpuUs } = infos[0].answer;
      if (spans !== expected.spans || Math.abs(cpuUs - expected.cpuUs) > 1)
        throw new Error(`Expected ${JSON.stringify(expected)}, but read ${JSON.stringify({ spans, cpuUs })}`);
      rows.push({
        size: asMegabytes(sizeOf(path)),
        spans,
        "to `info`'s answer": `${withSpread(infos, 'seconds', asSeconds)}, ${asMegabytes(medianOf(infos, 'peakBytes'))}`,
        "to the window's first picture": asMilliseconds(
          median(windows.map(({ answer }) => answer.times['first picture'][0])),
        ),
        'to its whole flame graph': `${withSpread(windows, 'seconds', asSeconds)}, ${asMegabytes(medianOf(windows, 'peakBytes'))}`,
      });
    }
    printTable('Trace events on a single line', rows);
  },
};

const unknown = positionals.filter((name) => !Object.hasOwn(sections, name));
if (unknown.length > 0) {
  console.error(`There is no section "${unknown[0]}". Choose from: ${Object.keys(sections).join(', ')}.`);
  process.exit(2);
}
const folder = options.folder ?? mkdtempSync(join(tmpdir(), 'spanscope-bench-'));
mkdirSync(folder, { recursive: true });
// The benchmark empties its cache again and again, so that must not be a folder which was there before.
process.env.SPANSCOPE_CACHE_DIR = mkdtempSync(join(folder, 'cache-'));
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${asMegabytes(totalmem())}, Node ${process.version}; medians of ${options.runs} runs`,
);
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(sections)) await sections[name]();
} finally {
  emptyCache();
  if (!options.folder) rmSync(folder, { recursive: true, force: true });
}
