// A small trace in every format and wrapping, each using all that its format offers. Tests and the fuzzer start here.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { doubles, FILE_HEADER, FRAME, frame, json } from '../recording/frames.ts';

export const HEAPTRACK = `v 10400 3
X ./app
I 1000 5e2934
s 8 /bin/app
s 4 main
s 6 main.c
s a inlined é
s 5 outer
i 4010 1 2 3 7
t 1 0
i 4020 1 4 3 9 5 3 c
t 2 1
a 10 1
+ 0
a 100 2
+ 1
+ 1
R 3
c a
- 1
c 14
# strings: 5
`;

const nextSpan = (name, id, parentId, timestamp, duration, tags = {}, traceId = 'a1') => ({
  name,
  duration,
  timestamp,
  id,
  parentId,
  tags,
  startTime: 1790000000000,
  traceId,
});
const NEXTJS = [
  [nextSpan('compilé', 3, 2, 20, 30, { page: '/café', hot: true }), nextSpan('handle-request', 2, 1, 10, 60)],
  [nextSpan('memory-usage', 4, 2, 65, 10, { 'memory.rss': '900', 'memory.heapUsed': '400' })],
  [nextSpan('next-dev', 1, undefined, 0, 100)],
  [nextSpan('next-build', '1', undefined, 200, 50, {}, 'b2')],
]
  .map((line) => `${JSON.stringify(line)}\n`)
  .join('');

const node = (id, functionName, rest) => ({
  id,
  callFrame: { functionName, url: 'file:///é/a.js', lineNumber: id, columnNumber: 0 },
  ...rest,
});

const event = (ph, name, ts, rest = {}) => ({ ph, name, cat: 'c', pid: 1, tid: 1, ts, ...rest });
const SIMPLE_EVENTS = [
  event('X', 'first', 1000, { dur: 5 }),
  event('M', 'thread_name', 0, { args: { name: 'main é' } }),
  event('B', 'task', 1010, { args: { data: { url: 'a"b', list: [1, 2] } } }),
  event('X', 'inner', 1022.5, { dur: 3.25 }),
  event('X', 'outer', 1020, { dur: 20, args: { name: 'é' } }),
  event('E', 'task', 1100, { args: { ok: true } }),
  event('C', 'heap', 1110, { args: { used: 5, total: 9 } }),
  event('b', 'fetch', 1120, { id: '0x1' }),
  event('e', 'fetch', 1130, { id: '0x1', tid: 2 }),
  event('i', 'mark', 1140, { tid: 2 }),
  event('X', 'last', 1150, { dur: 5 }),
];
const PROFILE_EVENTS = [
  event('P', 'Profile', 1000, { id: '0x2', args: { data: { startTime: 1000 } } }),
  event('P', 'ProfileChunk', 1200, {
    id: '0x2',
    args: {
      data: {
        cpuProfile: { nodes: [node(1, '(root)'), node(2, 'f', { parent: 1 })], samples: [2, 1, 2] },
        timeDeltas: [15, 30, 9],
      },
    },
  }),
];

const oldNode = (id, functionName, children) => ({
  id,
  functionName,
  url: 'a.js',
  lineNumber: 1,
  hitCount: 1,
  children,
});

export const TEXT_SAMPLES = {
  nextjs: NEXTJS,
  chrome: JSON.stringify({ metadata: { note: ['}"'] }, traceEvents: [...SIMPLE_EVENTS, ...PROFILE_EVENTS] }),
  'chrome, open array': `[${SIMPLE_EVENTS.map((each) => `${JSON.stringify(each)},\n`).join('')}`,
  cpuprofile: JSON.stringify({
    nodes: [node(1, '(root)', { children: [2, 4] }), node(2, 'é', { children: [3] }), node(3, ''), node(4, '(idle)')],
    startTime: 100,
    endTime: 900,
    samples: [2, 3, 4, 3, 2],
    timeDeltas: [0, 200, -100, 200, 100],
  }),
  'cpuprofile, older': JSON.stringify({
    head: oldNode(1, '(root)', [oldNode(2, 'f', [oldNode(3, 'g', [])])]),
    startTime: 1,
    endTime: 2,
    samples: [2, 3],
    timestamps: [1e6, 1.5e6],
  }),
  heaptrack: HEAPTRACK,
};

/** The same forty spans, plain (`bin`) and as the `xz` and `zstd` commands compressed them. */
export const fortySpans = (extension) => readFileSync(`fixtures/small/forty-spans.${extension}`);

function turbopackSample(version) {
  const task = (step) => {
    const time = 1000 + 100 * step;
    const id = version === 0 ? 2n ** 63n + BigInt(step) : step + 2;
    const thread = 1 + (step % 2);
    const heap = [4000 * (step + 1), 9 * (step + 1), 100 * step, step];
    const values = { name: `[project]/é-${step}.js`, cached: step === 1, size: -step, ratio: 0.5 };
    const rows = [
      { type: 'start', time, id, parent: 1, name: 'turbo_tasks::function', values },
      { type: 'enter', time, id, thread },
      ...(version === 0 ? [{ type: 'counters', time: time + 5, thread, heap }] : []),
      { type: 'event', time: time + 20, parent: id, values: { name: 'note', duration: 3 } },
      { type: 'exit', time: time + 50, id, thread, heap: version === 1 ? heap : undefined },
      { type: 'record', id, values: { result: step } },
      { type: 'end', time: time + 60, id },
      {
        type: 'sample',
        time: time + 70,
        memory: 1e9 + step,
        pressure: step,
        ...(version === 1 && { footprint: 2e9, workers: 2 }),
      },
    ];
    // A thread's buffer may be written before the one that holds its span's start.
    return step === 2 ? [rows[1], rows[0], ...rows.slice(2)] : rows;
  };
  const build = { type: 'start', time: 900, id: 1, name: 'build' };
  const base = version === 1 ? [{ type: 'base', time: 900 }] : [];
  return Buffer.from(
    encodeTrace(version, [...base, build, ...[0, 1, 2, 3, 4].flatMap(task), { type: 'end', time: 2000, id: 1 }]),
  );
}

const RECORDING = Buffer.concat([
  Buffer.from(FILE_HEADER),
  frame(FRAME.about, json({ command: ['next', 'build'] })),
  frame(FRAME.run, doubles(0)),
  frame(FRAME.trace, turbopackSample(1).subarray(0, 300)),
  frame(FRAME.sample, doubles(1200, 3e9, 4)),
  frame(FRAME.trace, turbopackSample(1).subarray(300)),
  frame(FRAME.run, doubles(5000)),
  frame(FRAME.trace, turbopackSample(1)),
  frame(FRAME.end, json({ status: 0, signal: null })),
]);

export const SAMPLES = {
  recording: RECORDING,
  'turbopack v0': turbopackSample(0),
  'turbopack v1': turbopackSample(1),
  ...Object.fromEntries(Object.entries(TEXT_SAMPLES).map(([name, text]) => [name, Buffer.from(text)])),
  'nextjs in UTF-16': Buffer.from(`\ufeff${NEXTJS}`, 'utf16le'),
  gzip: Buffer.concat([gzipSync(fortySpans('bin').subarray(0, 700)), gzipSync(fortySpans('bin').subarray(700))]),
  zstd: fortySpans('zst'),
  xz: fortySpans('xz'),
};
