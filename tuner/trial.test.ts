import { expect, test } from 'vitest';
import { BuildFailed } from './builder.ts';
import { savingOf } from './noise.ts';
import { trial } from './trial.ts';

const siteWith = (text) => ({
  routes: new Set(['/']),
  pages: new Map([['/', { content: [text], classes: [], styles: new Set(), styledClasses: new Set() }]]),
});

/** Each side's builds take these seconds in turn. `order` tells who was built when. */
async function tried(before, after, textAfter = 'same') {
  const [champion, challenger] = ['A', 'B'].map((label) => ({ label, samples: [] }));
  let order = '';
  const verdict = await trial(champion, challenger, 'cold', true, async ({ label, samples }) => {
    const seconds = (label === 'A' ? before : after)[samples.length];
    if (seconds === null)
      throw new BuildFailed({ explanation: { outcome: 'failed' }, output: 'x\nError: no such module' });
    order += label;
    samples.push({ coldUs: seconds * 1e6, site: siteWith(label === 'A' ? 'same' : textAfter) });
  });
  return { ...verdict, order };
}

test('the noise is that of a t-test', () => {
  // The pooled variance is (2 + 2) / 3, and t for 3 degrees of freedom is 2.35.
  const { saved, noise } = savingOf([19, 20, 21], [9, 11]);
  expect(saved).toBe(10);
  expect(noise).toBeCloseTo(2.35 * Math.sqrt(4 / 3) * Math.sqrt(1 / 3 + 1 / 2));
});

test('a clear saving is kept after two turns', async () => {
  expect(await tried([20, 21], [10, 11])).toMatchObject({ kept: true, order: 'ABAB' });
});

test('what is no faster is dropped after one', async () => {
  expect(await tried([20, 20], [21])).toMatchObject({ kept: false, order: 'ABA' });
});

test('a saving within the noise is measured further, and then dropped', async () => {
  const verdict = await tried([20, 26, 18, 25, 19], [17, 24, 18, 25, 17]);
  expect(verdict).toMatchObject({ kept: false, why: expect.stringContaining('noise'), order: 'ABABBABABA' });
});

test('what saves too little to matter is dropped after three turns, however noisy the builds are', async () => {
  expect(await tried([20, 23, 18], [19.5, 22.5, 17.5])).toMatchObject({ kept: false, order: 'ABABBA' });
});

test('a change that alters the site or fails is dropped however fast it is, with the reason', async () => {
  expect(await tried([20, 20], [1], 'other')).toMatchObject({
    kept: false,
    why: expect.stringContaining('"same" became "other"'),
  });
  expect(await tried([20], [null])).toMatchObject({
    kept: false,
    why: 'the build fails with it: Error: no such module',
  });
});
