import { expect, test } from 'vitest';
import { addressOf, readAddress } from './address.ts';

test('any view comes back from its address', () => {
  const trace = { name: 'a&b #1.bin', fingerprint: '5f0c9a1e77b2' };
  const view = {
    view: 'table',
    search: '"12" & 100% + #é',
    regex: true,
    range: { from: -1.5, to: 2e21 },
    flameZoom: { from: 1e-9, to: 0.5 },
    transforms: [{ kind: 'hide', group: { category: '', title: 'a=b' } }],
  };
  expect(readAddress(new URL(addressOf(trace, view), 'http://localhost').hash)).toEqual({ trace, fields: view });
});

test('an address of version 1 keeps its meaning', () => {
  expect(readAddress('#v=1&trace=build.bin&view=flame&measure=cpu&range=1200..3400&search=12&fromRoot=false')).toEqual({
    trace: { name: 'build.bin', fingerprint: null },
    fields: { view: 'flame', measure: 'cpu', range: { from: 1200, to: 3400 }, search: '12', fromRoot: false },
  });
  expect([readAddress(''), readAddress('#'), readAddress('#v=2&view=flame')]).toEqual([null, null, 'newer']);
});
