import type { TimelineRequests } from '../../protocol/index.ts';
import type { Handlers } from '../handler.ts';
import { concurrency } from './concurrency.ts';
import { serialStretches } from './serial-stretches.ts';
import { threads } from './threads.ts';

export const timelineHandlers: Handlers<TimelineRequests> = {
  samples: {
    answer: ({ store: { samples } }, { from, to, limit, margins }) =>
      samples.downsample(samples.between(from, to, margins ? 1 : 0), limit),
  },
  counters: {
    answer: ({ store }, { from, to, limit, margins }) =>
      Array.from(store.counters, ([name, counter]) => {
        const { time, value } = counter.downsample(counter.between(from, to, margins ? 1 : 0), limit);
        return { name, time, value: value ?? time.map(() => Number.NaN) };
      }),
  },
  concurrency: { answer: ({ snapshot }, request) => concurrency(snapshot, request) },
  threads: {
    answer: ({ forest }, request) => threads(forest, request),
    paramIds: { selected: 'node' },
    answerIds: { tracks: { node: 'nodes' } },
  },
  serialStretches: { answer: ({ forest }, { limit }) => serialStretches(forest, limit), answerIds: { node: 'node' } },
};
