// Builds that are small enough to explain on paper. Times are in seconds.
import { NO_RECORDED_CODE, UNKNOWN_SETTINGS } from '../../trace-store/protocol/index.ts';
import { Store } from '../../trace-store/store/store.ts';
import { BuildQueries } from '../queries.ts';

/**
 * A span is `['category|name', arguments, from, to, children, seconds of it that it ran]`. It runs from its start, on a
 * thread of its own; by default throughout if it has no children, and else not at all.
 */
export function paperApp(format, spans, recorded = null) {
  const store = new Store();
  store.describe({ format, ticksPerUs: 1, hasTime: true, hasHeap: false });
  const add = (parent, [label, values, from, to, children = [], ran = children.length > 0 ? 0 : to - from]) => {
    const span = store.reserveSpan();
    const [start, stop, end] = [from, from + ran, to].map((seconds) => Math.round(seconds * 1e6));
    store.startSpan(span, parent, start, ...label.split('|'));
    for (const [key, value] of Object.entries(values)) store.addArgument(span, key, String(value));
    store.addLooseInterval(span, start, stop);
    store.addLooseInterval(span, end, end);
    for (const child of children) add(span, child);
  };
  for (const span of spans) add(0, span);
  if (recorded) store.build.describe = () => recorded;
  return new BuildQueries(store);
}

/** Lays Turbopack's work out one piece after another. Each is `['name', arguments, seconds, children]`. */
export function oneAfterAnother(pieces, clock = { now: 0 }) {
  return pieces.map(([name, values, seconds, children = []]) => {
    const from = clock.now;
    clock.now += seconds;
    const below = oneAfterAnother(children, clock);
    return [`turbopack_core|${name}`, values, from, clock.now, below, seconds];
  });
}

/** The app is in `apps/web` of a monorepo. */
export const moduleSpan = (path, seconds, imports = [], layer = 'app-rsc') => {
  const file = path.startsWith('node_modules/') ? path : `apps/web/${path}`;
  return ['module', { name: `[project]/${file}${layer ? ` [${layer}] (ecmascript)` : ''}` }, seconds, imports];
};

/** `phases` is `{name: when it ends}`. */
export function recordedBuild(phases, facts = {}) {
  const ends = Object.values(phases).map((seconds) => seconds * 1e6);
  return {
    ...{ command: 'next build', folder: '/home/dev/web', nextVersion: '16.5.3', bundler: 'turbopack', mode: 'build' },
    ...{ probed: true, wallUs: ends.at(-1), exit: { status: 0, signal: null }, deaths: [], notes: [], machine: null },
    phases: Object.keys(phases).map((name, at) => ({ name, from: ends[at - 1] ?? 0, to: ends[at] })),
    processes: [
      { id: 0, parent: null, role: 'Next.js' },
      { id: 1, parent: 0, role: 'static worker' },
    ],
    peak: {
      bytes: 1.5e9,
      at: 1e6,
      processes: [
        { process: 1, bytes: 1e9 },
        { process: 0, bytes: 0.5e9 },
      ],
    },
    limitBytes: 8e9,
    nextProcess: null,
    code: NO_RECORDED_CODE,
    settings: UNKNOWN_SETTINGS,
    ...facts,
  };
}
