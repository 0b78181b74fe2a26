import { describe, expect, test } from 'vitest';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { doubles, FRAME, frame } from '../recording/frames.ts';
import { fromFolder } from './paths.ts';
import { phasesOf } from './phases.ts';
import { shareThread } from './shared-thread.ts';
import { end, events, look, nextTrace, wholeRecording } from './testing/paper-recording.ts';
import { readBuild } from './testing/read-build.ts';

const S = 1e6;
const NEXT = events(
  ['process', 0, { pid: 10, role: 'Next.js' }],
  ['probe', 1, { pid: 10, role: 'Next.js', heapLimit: 2e9 }],
  ['app', 2, { pid: 10, folder: '/home/dev/web', version: '16.5.3', mode: 'build' }],
);
const worker = (at, role = 'static worker', pid = 11) =>
  events(['process', at, { pid, parent: 10, role: 'worker' }], ['probe', at, { pid, role, heapLimit: 2e9 }]);
const work = (id, from, category, name) => ({ id, parent: 0, from, category, name });
const timesOf = (spans, category) =>
  spans
    .filter((span) => span.category === category)
    .map(({ name, from, to, cpuUs }) => [name, from / S, to / S, cpuUs / S]);

test.each([
  ['unknown', 'git'],
  ['git', 'unknown'],
])('a process that is called %s and then %s is git', async (...roles) => {
  const told = events(...roles.map((role) => ['process', S, { pid: 11, parent: 10, role }]));
  const { facts } = await readBuild(wholeRecording({}, NEXT, told, end(2 * S, 0)));
  expect(facts.processes.map(({ role }) => role)).toEqual(['Next.js', 'git']);
});

describe('a worker that ends at 5 s', () => {
  async function deaths(about, last, [resident, heap] = [1e8, 5e7]) {
    const frames = [
      events(
        ['phase', S, { pid: 10, name: 'prerender', open: true }],
        ['begin', S, { pid: 11, work: work(1, S, 'prerender', '/shop') }],
      ),
      look(4 * S, [10, 2e8, 0], [11, resident, 0]),
      events(['ran', 4 * S, { pid: 11, heap, slices: [] }], ...last),
    ];
    const { facts } = await readBuild(wholeRecording(about, NEXT, worker(S), ...frames, end(20 * S, 1)));
    return facts.deaths.map(({ cause, forMemory, limit }) => [cause, forMemory, limit.kind]);
  }
  const exit = (fields) => ['exit', 5 * S, { pid: 11, ...fields }];
  const kills = (at, memoryKills) => ['machine', at, { memoryKills }];
  const [KILL, ABORT] = [exit({ signal: 'SIGKILL' }), exit({ signal: 'SIGABRT' })];
  const CONTAINER = { memoryLimitBytes: 1e9 };

  test.each([
    ['the kernel counts a kill', CONTAINER, [KILL, kills(5.1 * S, 1)], [['out of memory', true, 'container']]],
    ['the kernel counts a kill much later', CONTAINER, [KILL, kills(15 * S, 1)], [['killed', false, 'container']]],
    ['the kernel counts none', {}, [KILL, kills(5.1 * S, 0)], [['killed', false, 'machine']]],
    ['its parent killed it', {}, [['dismiss', 4.9 * S, { pid: 11 }], KILL, kills(5.1 * S, 1)], []],
    [
      'its parent kills it after its death',
      {},
      [KILL, ['dismiss', 5.1 * S, { pid: 11 }]],
      [['killed', false, 'machine']],
    ],
    ['it aborts with a small heap', {}, [ABORT], [['crashed', false, 'machine']]],
    [
      'it prints that its heap is full',
      {},
      [exit({ signal: 'SIGABRT', heapFailed: true })],
      [['heap limit', true, 'heap']],
    ],
    ['nobody sees how, in the middle of its work', {}, [exit({})], [['killed', false, 'machine']]],
    ['nobody sees how, as its parent ends', {}, [exit({}), ['exit', 5.2 * S, { pid: 10, status: 1 }]], []],
    ['it fails in the ordinary way', {}, [exit({ status: 1 })], []],
    [
      'nobody sees how, and the kernel counts a kill',
      {},
      [kills(5 * S, 1), exit({})],
      [['out of memory', true, 'machine']],
    ],
  ])('where %s', async (_what, about, last, expected) => {
    expect(await deaths(about, last)).toEqual(expected);
  });

  test('died of its heap if it aborts with that nearly full, and likely of memory if it is killed near the limit', async () => {
    expect(await deaths({}, [exit({ status: 134 })], [2.1e9, 1.9e9])).toEqual([['heap limit', true, 'heap']]);
    expect(await deaths(CONTAINER, [KILL], [7.5e8, 5e7])).toEqual([['killed', true, 'container']]);
  });
});

test('a shell’s status tells what killed its command', async () => {
  const tree = events(['process', 0, { pid: 9, role: 'sh' }], ['process', 5, { pid: 10, parent: 9, role: 'Next.js' }]);
  const { facts } = await readBuild(
    wholeRecording({}, tree, events(['exit', S, { pid: 9, status: 137 }], ['exit', S + 9, { pid: 10 }]), end(S, 137)),
  );
  expect(facts.deaths).toMatchObject([{ process: 1, cause: 'killed' }]);
});

test('a pid that is used again is another process, and the peak is of one moment', async () => {
  const { facts, summary, queries } = await readBuild(
    wholeRecording(
      {},
      ...[NEXT, worker(S), look(2 * S, [10, 100, 0], [11, 500, 0]), events(['exit', 3 * S, { pid: 11, status: 0 }])],
      ...[
        worker(4 * S, 'type checker'),
        look(5 * S, [10, 400, 0], [11, 300, 0]),
        look(6 * S, [10, 450, 0]),
        end(7 * S),
      ],
    ),
  );
  expect(facts.processes.map(({ role, peakResidentBytes }) => [role, peakResidentBytes])).toEqual([
    ['Next.js', 450],
    ['static worker', 500],
    ['type checker', 300],
  ]);
  expect(summary).toMatchObject({ peakResident: 700, peakResidentAt: 5 * S, durationUs: 7 * S });
  expect(facts.peak.processes).toEqual([
    { process: 0, bytes: 400 },
    { process: 2, bytes: 300 },
  ]);
  const series = queries
    .ask('processMemory', { from: 0, to: 7 * S, limit: 10 })
    .processes.map(({ resident }) => [...resident]);
  expect(series).toEqual([
    [100, 400, 450],
    [500, Number.NaN, Number.NaN],
    [Number.NaN, 300, Number.NaN],
  ]);
});

describe('a thread that is silent in one piece of work', () => {
  const held = work(1, S, 'type-check', '/home/dev/web/lib/keys.ts');
  const silence = [
    NEXT,
    events(['doing', 1.1 * S, { pid: 10, work: held }]),
    look(2 * S, [10, 1, S]),
    look(9 * S, [10, 1, 8 * S]),
  ];

  test('is given that time by the system’s looks, if it never reports', async () => {
    expect(timesOf((await readBuild(wholeRecording({}, ...silence))).spans, 'type-check')).toEqual([
      ['lib/keys.ts', 1, 9, 8],
    ]);
  });

  test('has that time once, when it does report', async () => {
    const report = events(
      ['begin', 10 * S, { pid: 10, work: held }],
      ['end', 10 * S, { pid: 10, id: 1 }],
      ['ran', 10 * S, { pid: 10, heap: 1, slices: [[1, S, 9 * S, 0]] }],
    );
    const { spans } = await readBuild(wholeRecording({}, ...silence, report, end(11 * S)), 50);
    expect(timesOf(spans, 'type-check')).toEqual([['lib/keys.ts', 1, 10, 9]]);
  });
});

test('a loader’s time is not also that of Turbopack’s event for it', async () => {
  const values = { name: 'Node.js evaluation', duration: 2 * S, blocking: false };
  const turbopack = [
    frame(FRAME.run, doubles(0)),
    frame(FRAME.trace, encodeTrace(0, [{ type: 'event', time: 3 * S, values }])),
  ];
  const loader = events(
    ['begin', S, { pid: 11, work: work(1, S, 'loader', 'a.js') }],
    ['ran', 3 * S, { pid: 11, heap: 1, slices: [[1, S, 2 * S, 0]] }],
  );
  const probed = await readBuild(wholeRecording({}, NEXT, worker(0, 'loader'), loader, ...turbopack, end(4 * S)));
  const bare = await readBuild(wholeRecording({ probe: false }, ...turbopack, end(4 * S)));
  expect([probed, bare].map(({ summary }) => summary.cpuUs)).toEqual([2 * S, 2 * S]);
  expect(timesOf(probed.spans, 'event')).toEqual([['Node.js evaluation', 1, 3, 0]]);
});

test.each([1e6, 40])(
  'without the probe, phases are Next.js’s own, and only webpack’s spans run (chunks of %i)',
  async (chunk) => {
    const modules = nextTrace([4, 3, 'build-module-js', 2 * S, 6 * S], [5, 3, 'build-module-css', 2 * S, 4 * S]);
    const rest = nextTrace(
      [3, 2, 'run-webpack-compiler', S, 6 * S],
      [2, 1, 'run-webpack', S, 6 * S],
      [6, 1, 'static-check', 6 * S, 8 * S],
    );
    const { facts, spans, warnings } = await readBuild(
      wholeRecording({ probe: false }, Buffer.concat([modules, rest]), end(9 * S, 1)),
      chunk,
    );
    expect(facts.phases.map(({ name, to }) => [name, to / S])).toEqual([
      ['start', 1],
      ['compile', 6],
      ['page data', 8],
      ['finish', 9],
    ]);
    expect(facts).toMatchObject({ bundler: 'webpack', notes: [expect.stringContaining('without the probe')] });
    expect(Object.fromEntries(timesOf(spans, 'nextjs').map(([name, , , cpu]) => [name, cpu]))).toEqual({
      ...{ '(unfinished)': 0, 'run-webpack': 0, 'static-check': 0 },
      ...{ 'run-webpack-compiler': 1, 'build-module-js': 2, 'build-module-css': 2 },
    });
    expect(warnings).toEqual([]);
  },
);

test('a build without the probe that dies before it writes its trace has phases all the same', async () => {
  const tree = events(
    ['process', 0, { pid: 10, role: 'Next.js' }],
    ['process', 4 * S, { pid: 11, parent: 10, role: 'type checker' }],
  );
  const death = events(['exit', 9 * S, { pid: 11 }]);
  const { facts } = await readBuild(
    wholeRecording({ probe: false }, tree, frame(FRAME.run, doubles(S)), death, end(9 * S, 1)),
  );
  expect(facts.phases.map(({ name, from }) => `${name} ${from / S}`).join()).toBe('start 0,compile 1,type check 4');
});

test('phases cover the whole time, and file tracing shows only where nothing else runs', () => {
  const steps = [
    ['config', 1, 2],
    ['compile', 3, 5],
    ['file tracing', 5.5, 12],
    ['page data', 6, 7],
    ['prerender', 7.01, 10],
    ['config', 8, 9],
  ];
  const phases = phasesOf(
    steps.map(([name, from, to]) => ({ name, from: from * S, to: to * S })),
    13 * S,
  );
  expect(phases.map(({ name, from }) => `${name} ${from / S}`).join()).toBe(
    'start 0,config 1,start 2,compile 3,file tracing 5.5,page data 6,prerender 7.01,file tracing 10,finish 12',
  );
});

test('each moment of a shared thread that is not taken goes to the open span that ends first', () => {
  let seed = 7;
  const random = (below) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % below;
  };
  const UNIT = 1000;
  const claims = Array.from({ length: 60 }, (_, span) => {
    const from = random(200);
    return { span, from: from * UNIT, to: (from + 1 + random(60)) * UNIT + span };
  });
  const taken = [
    [0, 9],
    [50, 70],
    [71, 72],
  ].map(([from, to]) => ({ from: from * UNIT, to: to * UNIT }));
  const given = [];
  shareThread(claims, taken, (turn) => given.push(turn));
  const differing = [];
  for (let time = 0; time < 261 * UNIT; time += 10) {
    const covers = ({ from, to }) => from <= time && time < to;
    const open = taken.some(covers) ? [] : claims.filter(covers).sort((a, b) => a.to - b.to);
    const spansOf = (turns) => turns.map(({ span }) => span).join();
    if (spansOf(given.filter(covers)) !== spansOf(open.slice(0, 1))) differing.push(time);
  }
  expect(differing).toEqual([]);
});

test('a path is from the app’s folder, on whichever system it was recorded', () => {
  const paths = [
    ['C:\\web', 'C:\\web\\app\\page.js'],
    ['C:\\web', 'D:\\x.js'],
    ['/a/web', '/a/node_modules/x.js'],
    ['/a', 'heavy'],
  ];
  expect(paths.map(([folder, path]) => fromFolder(folder, path))).toEqual([
    'app/page.js',
    'D:/x.js',
    '../node_modules/x.js',
    'heavy',
  ]);
});
