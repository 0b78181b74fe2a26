// The function that next.config can give Next.js to call after compiling. Plugins use it to upload source maps.
import { byHand } from '../remedies/remedy.ts';
import { hotCodeIn, whereTimeGoes } from './hot-code.ts';
import type { Rule } from './rule.ts';

export const afterCompileHook: Rule = {
  kind: 'hook',
  needs: ['steps'],
  find: (build, costs) => [
    {
      culprit: 'runAfterProductionCompile',
      basis: 'measured',
      phases: ['after compile'],
      describe(kept) {
        const hot = hotCodeIn(build, costs.of(kept), ({ phase }) => phase === 'after compile');
        const edit = hot && (hot.place?.file ?? build.settings.config?.file ?? null);
        const usually = 'It is set under "compiler" in next.config, or by a plugin there, often to upload source maps.';
        return {
          edit,
          line: hot?.place?.line,
          summary: `The build waits for this hook after compiling. ${hot ? whereTimeGoes(hot) : usually}`,
          remedies: [
            byHand(
              'hook-only-for-releases',
              edit,
              'run it only for the builds that you release, or give it less to do',
            ),
          ],
        };
      },
    },
  ],
};
