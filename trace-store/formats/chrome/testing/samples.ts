import { node } from '../../cpuprofile/testing/samples.ts';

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

export const SAMPLES = {
  chrome: JSON.stringify({ metadata: { note: ['}"'] }, traceEvents: [...SIMPLE_EVENTS, ...PROFILE_EVENTS] }),
  'chrome, open array': `[${SIMPLE_EVENTS.map((each) => `${JSON.stringify(each)},\n`).join('')}`,
  'chrome, stack frames': JSON.stringify({
    traceEvents: [event('X', 'task', 0, { dur: 50 }), event('X', 'next', 50, { dur: 5 })],
    samples: [2, 1, 2, 1].map((sf, at) => ({ ts: 10 * at, tid: 1, sf })),
    stackFrames: { 1: { name: 'main', category: 'js' }, 2: { name: 'é', parent: 1 } },
  }),
};
