// In `next dev`, a route that is slow to compile when it is first asked for. Where the trace has the modules, they are
// named instead, and this has no cost.
import { groupedBy } from '../../trace-store/base/lists.ts';
import { workOf } from '../model/build.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted } from '../words/amounts.ts';
import type { Rule } from './rule.ts';

export const routeCompile: Rule = {
  kind: 'route-compile',
  needs: ['steps'],
  find: (build) =>
    Array.from(
      groupedBy(workOf(build, 'route-compile'), ({ name }) => name),
      ([route, work]) => ({
        culprit: route,
        basis: 'measured',
        work,
        describe: () => ({
          edit: null,
          routes: [route],
          summary: `It was compiled ${work.length === 1 ? 'once' : counted(work.length, 'time')}. This trace does not say which of its imports are slow.`,
          remedies: [
            byHand(
              'record-dev',
              null,
              `run "spanscope record -- next dev" and open ${route}, to see which import to change`,
            ),
          ],
        }),
      }),
    ),
};
