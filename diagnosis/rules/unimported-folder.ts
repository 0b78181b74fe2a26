// A folder that is type-checked only because tsconfig.json includes it, such as an old export or generated output.
import { FITTED } from '../fitted.ts';
import { type Build, workOf } from '../model/build.ts';
import { isInFolder } from '../model/paths.ts';
import { checkApart, excludeFromTsconfig, tsconfigOf } from '../remedies/checks.ts';
import { counted } from '../words/amounts.ts';
import type { Rule } from './rule.ts';

/** A page in JavaScript can import from a folder without TypeScript knowing of it. */
const isBundled = ({ modules }: Build, folder: string): boolean =>
  modules.some(({ origin, use, path }) => origin === 'own' && use === 'bundled' && isInFolder(path, folder));

export const unimportedFolder: Rule = {
  kind: 'type-check',
  needs: ['node'],
  find: (build) =>
    build.settings.unimportedFolders
      .filter(({ folder }) => !isBundled(build, folder))
      .map((unimported) => {
        const { folder, files, shareOfText } = unimported;
        // Much of TypeScript's work is not timed by file. It is the folder's too, if that has nearly all the code.
        const isNearlyAll = shareOfText >= FITTED.nearlyAllCheckedText && files >= FITTED.manyCheckedFiles;
        return {
          culprit: folder,
          basis: isNearlyAll ? 'apportioned' : 'measured',
          work: workOf(build, 'type-check').filter(({ name }) => isInFolder(name, folder)),
          phases: isNearlyAll ? ['type check'] : [],
          describe: () => ({
            edit: tsconfigOf(build),
            summary: `TypeScript checks its ${counted(files, 'file')} because ${tsconfigOf(build)} includes the folder, but nothing in the app imports from it.`,
            remedies: [excludeFromTsconfig(build, unimported), checkApart(build)],
          }),
        };
      }),
};
