import * as z from 'zod';
import { CannotBuild, tune } from '../../tuner/index.ts';
import { tuneJson } from '../reports/tune-report.ts';
import { defineTool, type Tool } from './tool.ts';

/** `commandLine` comes from the user who started the server. An agent can only supply the patch. */
export function tryPatch(commandLine: string, signal: AbortSignal): Tool {
  const command = process.platform === 'win32' ? ['cmd', '/c', commandLine] : ['sh', '-c', commandLine];
  // Two trials at once would spoil each other's times.
  let latest: Promise<unknown> = Promise.resolve();
  return defineTool({
    name: 'try_patch',
    description: [
      `Measures a change to the project. It builds a copy with "${commandLine}" several times, with and without the patch,`,
      'and compares the two sites. The project itself is not changed. This takes minutes. Answers JSON: beforeUs, afterUs,',
      'tried [{kept, why, savedUs, noiseUs, savedBytes}] and notChecked. Apply the patch yourself only if kept is true.',
    ].join(' '),
    input: {
      patch: z.string().describe('a unified diff, as "git diff" prints it'),
      aim: z.enum(['cold', 'rebuild', 'memory']).default('cold'),
      minutes: z.number().positive().max(120).default(30),
    },
    traceArguments: [],
    runsTheBuild: true,
    answer({ patch, aim, minutes }) {
      const options = { command, cwd: process.cwd(), env: process.env, aim, patch, signal, allowAll: true };
      const answer = latest
        .then(() => tune({ ...options, budgetMs: minutes * 60_000, onProgress() {} }))
        .then(tuneJson, (error) => {
          throw error instanceof CannotBuild ? new Error(`${error.message}\n${error.output}`) : error;
        });
      latest = answer.catch(() => {});
      return answer;
    },
  });
}
