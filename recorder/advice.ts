import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { ExitStatus } from '../trace-store/index.ts';

function nextVersionIn(folder: string): string | null {
  try {
    return String(createRequire(join(folder, 'package.json'))('next/package.json').version);
  } catch {
    return null;
  }
}

/** The likeliest reason why nothing was heard of Next.js, and what to do. */
export function whyNoTrace({ status }: ExitStatus, cwd: string, version = nextVersionIn(cwd)): string {
  if (status !== 0) return 'It ended before Next.js began; see its output above.';
  const runner = 'A task runner must pass NEXT_TURBOPACK_TRACING on, and not answer from its cache.';
  if (version === null) return `Next.js is not installed in this folder: record from the app’s folder. ${runner}`;
  return `Check that it runs next build or next dev. ${runner}`;
}

/** Next.js's own flag sets the level of tracing, whatever the environment says. */
export function overriddenLevel(command: string[], tasks: boolean): string | null {
  const flag = /--internal-trace(?:[= ](overview))?/.exec(command.join(' '));
  if (!flag || Boolean(flag[1]) !== tasks) return null;
  return tasks
    ? '--internal-trace overview overrides --tasks, so no task executions are recorded. Leave one of them out.'
    : '--internal-trace records every task execution, as --tasks does, which makes the build slower and the file larger.';
}
