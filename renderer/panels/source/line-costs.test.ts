import { expect, test } from 'vitest';
import { lineCostsOf } from './line-costs.ts';

const at = (line, file = 'lib/posts.js') => ({ own: { file, line, function: null } });
const ran = (place, runningUs, collectingUs = 0, blockedUs = 0) => ({ ...place, runningUs, collectingUs, blockedUs });
const heap = (...amounts) => ({ origins: amounts.map((bytes) => ({ ...at(3), bytes })) });

test('a line has the sum of its time, its longest wait, and the most that it held at once', () => {
  const code = {
    times: [ran(at(3), 100, 20), ran(at(3), 50, 0, 7), ran(at(3, 'other.js'), 999), ran({ own: null }, 999)],
    waits: [300, 400].map((waitingUs) => ({ ...at(9), waitingUs })),
    heaps: [heap(10), heap(30, 5), heap(20)],
  };
  expect(Object.fromEntries(lineCostsOf(code, 'lib/posts.js'))).toEqual({
    3: { runningUs: 170, waitingUs: 7, liveBytes: 35 },
    9: { runningUs: 0, waitingUs: 400, liveBytes: 0 },
  });
});
