import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Ending } from '../trace-store/index.ts';

function nextVersionIn(folder: string): string | null {
  try {
    return String(createRequire(join(folder, 'package.json'))('next/package.json').version);
  } catch {
    return null;
  }
}

/** The likeliest cause of a command having written no Turbopack trace, and what to do. */
export function whyNoTrace(command: string[], { status }: Ending, cwd: string, version = nextVersionIn(cwd)): string {
  if (command.includes('--webpack')) {
    return 'With --webpack, Turbopack does not run: leave it out, or open Next.js’s own trace with "spanscope .next/trace".';
  }
  if (status !== 0) return 'It ended before Turbopack began one; see its output above.';
  if (version === null) {
    return 'Next.js is not installed in this folder: record from the app’s folder. A task runner must also pass NEXT_TURBOPACK_TRACING on, and not answer from its cache.';
  }
  const major = Number.parseInt(version, 10);
  if (major < 16 && !command.some((word) => /^--turbo(pack)?$/.test(word))) {
    return `Next.js ${version} uses Turbopack only when asked: add ${major < 15 ? '--turbo to next dev' : '--turbopack to next dev or next build'}.`;
  }
  return 'Check that it runs next build or next dev without --webpack, that a task runner passes NEXT_TURBOPACK_TRACING on and does not answer from its cache, and that a distDir is named in plain text in next.config.';
}
