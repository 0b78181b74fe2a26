import type { TimelineRequests } from '../../protocol/index.ts';
import type { Handlers } from '../handler.ts';
import { concurrency } from './concurrency.ts';
import { serialPeriods } from './serial-periods.ts';
import { placeOnTimeline, timeline } from './timeline.ts';
import { listTracks } from './track-list.ts';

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
  processMemory: {
    answer: ({ store }, { from, to, limit, margins }) => store.build.memoryBetween(from, to, limit, margins ? 1 : 0),
  },
  concurrency: { answer: ({ snapshot }, request) => concurrency(snapshot, request) },
  tracks: { answer: ({ snapshot }, { range }) => listTracks(snapshot, range) },
  timeline: {
    answer: ({ forest }, request) => timeline(forest, request),
    paramIds: { selected: 'node' },
    answerIds: { boxes: { node: 'nodes' } },
  },
  placeOnTimeline: { answer: ({ forest }, { node }) => placeOnTimeline(forest, node), paramIds: { node: 'node' } },
  serialPeriods: {
    answer: ({ forest }, { limit, range }) => serialPeriods(forest, limit, range),
    answerIds: { node: 'node' },
  },
};
