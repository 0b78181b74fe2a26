import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { commandWithVariable } from './shell-command.ts';

test("this system's shell passes on exactly the value", () => {
  const command = commandWithVariable(
    'LEVEL',
    'turbo-tasks',
    'node -p process.env.LEVEL',
    process.platform === 'win32',
  );
  expect(execSync(command, { encoding: 'utf8' })).toMatch(/^turbo-tasks\r?\n$/);
});
