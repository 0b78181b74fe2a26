import { afterEach, expect, test, vi } from 'vitest';
import { MemoryBudget } from './memory-budget.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('reading keeps room for what will be asked, and no more', () => {
  vi.spyOn(process.memoryUsage, 'rss').mockReturnValue(100e6);
  vi.stubEnv('SPANSCOPE_MEMORY_MB', '180');
  const check = (purpose, spans) => () => {
    const call = { spanCount: () => spans, labelCount: () => 0, stringCount: () => 0 };
    Object.assign(new MemoryBudget(), { purpose }).check({ call }, 0);
  };
  // Of the 80 MB that are free, 65 are for the spans: 0.77 million at 84 bytes each, and 1.71 million at 38.
  expect(check('any view', 1e6)).toThrow('Out of memory');
  expect(check('one list', 1.7e6)).not.toThrow();
  expect(check('one list', 1.8e6)).toThrow('Out of memory');
  // An export leaves only 15 MB for them: 0.14 million at 108 bytes each.
  expect(check('an export', 0.13e6)).not.toThrow();
  expect(check('an export', 0.15e6)).toThrow('Out of memory');
});
