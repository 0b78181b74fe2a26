import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

// If it did not, the command would work all the same, but start in twice the time.
test('the Node that built the command accepts its bytecode', () => {
  const spy = `const vm = require('node:vm');
    vm.Script = class extends vm.Script { runInThisContext() { console.log(this.cachedDataRejected); return () => {}; } };
    require('./dist/spanscope.cjs');`;
  const env = { ...process.env, NODE_OPTIONS: '' };
  expect(execFileSync(process.execPath, ['-e', spy], { env, encoding: 'utf8' })).toBe('false\n');
});
