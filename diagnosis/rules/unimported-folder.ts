// A folder that is type-checked only because tsconfig.json includes it, such as an old export or generated output.
import { largestGroup, sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import { type Build, type Work, workOf } from '../model/build.ts';
import { isInFolder } from '../model/paths.ts';
import { checkApart, excludeFromTsconfig, tsconfigOf } from '../remedies/checks.ts';
import { counted } from '../words/amounts.ts';
import type { Rule, Suspect } from './rule.ts';

/** A page in JavaScript can import from a folder without TypeScript knowing of it. */
const isBundled = ({ modules }: Build, folder: string): boolean =>
  modules.some(({ origin, use, path }) => origin === 'own' && use === 'bundled' && isInFolder(path, folder));

/** That file is then the cause, and the rest of its folder can still be checked. */
function isOfOneFile(checks: Work[]): boolean {
  const busyUsOf = ({ busyUs }: Work) => busyUs;
  const slowestUs = largestGroup(checks, ({ name }) => name, busyUsOf)?.amount ?? 0;
  return slowestUs >= FITTED.slowCheck.leastUs && slowestUs > sumOf(checks, busyUsOf) / 2;
}

export const unimportedFolder: Rule = {
  kind: 'type-check',
  needs: ['node'],
  find: (build) =>
    build.settings.unimportedFolders
      .filter(({ folder }) => !isBundled(build, folder))
      .flatMap((unimported): Suspect | [] => {
        const { folder, files, shareOfText } = unimported;
        // Much of TypeScript's work is not timed by file. It is the folder's too, if that has nearly all the code.
        const isNearlyAll = shareOfText >= FITTED.nearlyAllCheckedText && files >= FITTED.manyCheckedFiles;
        const work = workOf(build, 'type-check').filter(({ name }) => isInFolder(name, folder));
        if (!isNearlyAll && isOfOneFile(work)) return [];
        return {
          culprit: folder,
          basis: isNearlyAll ? 'apportioned' : 'measured',
          work,
          phases: isNearlyAll ? ['type check'] : [],
          describe: () => ({
            edit: tsconfigOf(build),
            summary: `TypeScript checks its ${counted(files, 'file')} because ${tsconfigOf(build)} includes the folder, but nothing in the app imports from it.`,
            remedies: [excludeFromTsconfig(build, unimported), checkApart(build)],
          }),
        };
      }),
};
