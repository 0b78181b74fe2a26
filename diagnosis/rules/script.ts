// A program that runs before or after Next.js, such as a `prebuild` script.
import { groupedBy } from '../../trace-store/base/lists.ts';
import type { Script } from '../model/build.ts';
import { byHand } from '../remedies/remedy.ts';
import { hotCodeIn, whereTimeGoes } from './hot-code.ts';
import type { Rule } from './rule.ts';

const culpritOf = ({ name, program }: Script): string => (name ? `the ${name} script (${program})` : program);

export const script: Rule = {
  kind: 'script',
  needs: ['system'],
  find(build, costs) {
    const runs = build.work.flatMap((work) => (work.script ? { work, script: work.script } : []));
    return Array.from(
      groupedBy(runs, (run) => culpritOf(run.script)),
      ([culprit, own]) => ({
        culprit,
        basis: 'measured',
        work: own.map(({ work }) => work),
        describe(kept) {
          const processes = own.flatMap((run) => run.script.processes);
          const hot = hotCodeIn(build, costs.of(kept), (use) => use.own !== null && processes.includes(use.process));
          const { name, program, isOwn } = own[0].script;
          const edit = hot?.place?.file ?? (isOwn ? program : name && 'package.json');
          return {
            edit,
            line: hot?.place?.line,
            summary: `It is no part of Next.js, and the build waits for it.${hot ? ` ${whereTimeGoes(hot)}` : ''}`,
            remedies: [
              byHand(
                'lighter-script',
                edit,
                `${hot || isOwn ? 'make it do less, or keep its' : `keep ${program}'s`} result and skip the work when its input has not changed`,
              ),
            ],
          };
        },
      }),
    );
  },
};
