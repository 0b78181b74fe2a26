// The function that next.config can give Next.js to call after compiling. Plugins use it to upload source maps.
import { byHand } from '../remedies/remedy.ts';
import type { Rule } from './rule.ts';

export const afterCompileHook: Rule = {
  kind: 'hook',
  needs: ['steps'],
  find: () => [
    {
      culprit: 'runAfterProductionCompile',
      basis: 'measured',
      phases: ['after compile'],
      describe: () => ({
        edit: null,
        summary:
          'The build waits for this hook after compiling. It is set under "compiler" in next.config, or by a plugin there, often to upload source maps.',
        remedies: [
          byHand('hook-only-for-releases', null, 'run it only for the builds that you release, or give it less to do'),
        ],
      }),
    },
  ],
};
