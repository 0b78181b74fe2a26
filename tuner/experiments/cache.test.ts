import { expect, test } from 'vitest';
import { Variant } from '../edits/variant.ts';
import { cache } from './cache.ts';

test('a fixed key for Server Actions is tried through the environment, and stays out of every file and sentence', () => {
  const remedy = { name: 'fixed-actions-key', steps: [{ kind: 'by hand', file: null, how: 'set a key' }] };
  const rebuild = { wallUs: 10e6, cache: { compileUs: 8e6, remedies: [remedy] } };
  const [experiment] = cache({ aim: 'rebuild', rebuild });
  const { changes, variables } = experiment.edit({ variant: new Variant() }).with('/app/page.js', '');
  expect([...changes.keys()]).toEqual(['/app/page.js']);
  // Next.js wants an AES key of 16, 24 or 32 bytes, in Base64.
  expect(Buffer.from(variables.NEXT_SERVER_ACTIONS_ENCRYPTION_KEY, 'base64')).toHaveLength(32);
  expect(experiment.advice).toBe('Set a key.');
});
