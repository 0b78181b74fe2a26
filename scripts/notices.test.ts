import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NOTICES_FILE, notices } from './notices.mjs';
import { root } from './set-up.mjs';

const read = (...path) => readFileSync(join(root, ...path), 'utf8');

test('the build has a notice for each package in a bundle, and none for a tool', () => {
  const text = read('dist', NOTICES_FILE);
  const listed = [...text.matchAll(/^={80}\n(\S+)/gm)].map(([, name]) => name);
  // Unminified bundles name the file that each piece came from.
  const bundles = readdirSync(join(root, 'dist')).filter((name) => name.endsWith('.cjs'));
  const pieces = bundles.flatMap((name) => [
    ...read('dist', name).matchAll(/^\/\/ node_modules\/((@[^/]+\/)?[^/]+)/gm),
  ]);
  expect(pieces.length).toBeGreaterThan(50);
  const others = ['react-dom', 'uplot', 'assemblyscript', 'ajv'];
  expect([...pieces.map(([, name]) => name), ...others].filter((name) => !listed.includes(name))).toEqual([]);
  expect(listed).not.toContain('vitest');
  expect(text).toContain(read('node_modules/react/LICENSE').trim());
  expect(text, 'a package without a licence file').toMatch(/xz-decompress \(MIT\)[^=]*Igalia[^=]*Permission is hereby/);
});

test('a package whose notice cannot be found stops the build', () => {
  // It has no licence file, and this file of it no credits.
  const inputs = { 'node_modules/xz-decompress/package.json': { bytesInOutput: 1 } };
  expect(() => notices([{ outputs: { bundle: { inputs } } }])).toThrow('xz-decompress is in a bundle');
});
