import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fixtureBytes } from '../../fixtures/index.mjs';
import { TraceError } from '../base/errors.ts';
import { Queries } from '../queries/queries.ts';
import { answersOf, read, summaryOf } from './testing/read.ts';
import { SAMPLES } from './testing/samples.ts';

describe.each(Object.entries(SAMPLES))('%s', (_, bytes) => {
  const cuts = fc.array(fc.oneof(fc.nat(bytes.length), fc.nat(16)), { maxLength: 12 });
  const whole = async () => {
    const answers = answersOf(await read(bytes));
    expect(answers.summary.warnings).toEqual([]);
    expect(answers.summary.spans).toBeGreaterThan(1);
    return answers;
  };

  test('gives the same answers in any chunking, and byte by byte', async () => {
    const expected = await whole();
    expect(answersOf(await read(bytes, [...bytes.keys()]))).toEqual(expected);
    const property = fc.asyncProperty(
      cuts,
      async (at) => void expect(answersOf(await read(bytes, at))).toEqual(expected),
    );
    await fc.assert(property, { seed: 1, numRuns: 8 });
  });

  test('gives the same answers grown in any steps', async () => {
    const expected = await whole();
    const property = fc.asyncProperty(cuts, async (at) => {
      expect(answersOf(await read(bytes, at, 'flush'))).toEqual(expected);
    });
    await fc.assert(property, { seed: 2, numRuns: 18 });
  });

  test('gives the same answers when it grows on after seeming finished', async () => {
    const expected = await whole();
    const property = fc.asyncProperty(cuts, async (at) => {
      // A start that is refused is read anew by the loader when it grows.
      const store = await read(bytes, at, 'end').catch(
        (error) => fc.pre(!(error instanceof TraceError)) ?? Promise.reject(error),
      );
      expect(answersOf(store)).toEqual(expected);
    });
    await fc.assert(property, { seed: 3, numRuns: 18 });
  });

  test('cut at any byte, opens with no more than it had, or is refused', async () => {
    const { summary } = await whole();
    const property = fc.asyncProperty(fc.nat(bytes.length - 1), async (length) => {
      const store = await read(bytes.subarray(0, length)).catch(
        (error) => void expect(error).toBeInstanceOf(TraceError),
      );
      // Samples of a profile whose times are cut off are spread evenly, which may part one call in two.
      if (store)
        expect(summaryOf(store).spans).toBeLessThanOrEqual(summary.spans + (summary.format === 'cpuprofile' ? 2 : 0));
    });
    await fc.assert(property, { seed: 4, numRuns: 25 });
  });
});

test.each([
  ['just after its first sample, where two layouts fit equally far', 'turbopack v0', 243, 'flush'],
  ['at its first sample, before the layout is clear', 'turbopack v0', 240, 'end'],
  ["after a Start row's tag, which is a zero", 'turbopack v1', 11, 'end'],
  ['after its opening bracket', 'nextjs', 1, 'end'],
])('a trace that rests %s loses nothing', async (_, name, at, pause) => {
  expect(answersOf(await read(SAMPLES[name], [at], pause))).toEqual(answersOf(await read(SAMPLES[name])));
});

test('a real Turbopack trace gives the same totals grown in any steps', async () => {
  const bytes = fixtureBytes('dev-16.5');
  const totals = (store) => [summaryOf(store), new Queries(store).ask('top', { by: 'allocations', limit: 500 })];
  const expected = totals(await read(bytes));
  const steps = fc.array(fc.nat(bytes.length), { minLength: 100, maxLength: 300 });
  const property = fc.asyncProperty(steps, fc.constantFrom('flush', 'end'), async (at, pause) => {
    expect(totals(await read(bytes, [20, ...at.filter((cut) => cut > 20)], pause))).toEqual(expected);
  });
  await fc.assert(property, { seed: 5, numRuns: 4, endOnFailure: true });
});
