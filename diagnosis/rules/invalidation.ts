// In `next dev`, a file whose edits set off much more work than compiling that file.
import { groupedBy, largest, sumOf } from '../../trace-store/base/lists.ts';
import { FITTED } from '../fitted.ts';
import { withWorkBelow, workOf } from '../model/build.ts';
import { isScriptFile } from '../model/paths.ts';
import { routesReaching } from '../model/routes.ts';
import { merged } from '../periods.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted, formatWallTime } from '../words/amounts.ts';
import type { Rule } from './rule.ts';

/** A style sheet goes through Sass and then PostCSS. */
const OWN_LOADER_CALLS = 2;

export const invalidation: Rule = {
  kind: 'invalidation',
  needs: ['modules'],
  find: (build, costs) =>
    Array.from(
      groupedBy(workOf(build, 'edit'), ({ name }) => name),
      ([file, edits]) => {
        const wallUs = costs.of({ work: edits });
        const editCount = merged(edits).length;
        const effects = edits.flatMap(({ setOff }) => setOff ?? []);
        const otherFiles = largest(effects, (effect) => effect.otherFiles)?.otherFiles ?? 0;
        const calls = Math.round(sumOf(effects, ({ loaderCalls }) => loaderCalls) / edits.length);
        const isOwnLoading = !isScriptFile(file) && calls > 0 && calls <= OWN_LOADER_CALLS && otherFiles === 0;
        const isMostlyOthers = sumOf(effects, ({ ownFileUs }) => ownFileUs) < wallUs / 4;
        const isNeedless = !isOwnLoading && isMostlyOthers && wallUs >= FITTED.slowEditUs * editCount;

        const describe = () => {
          const seen = [
            otherFiles > 0 && `work on ${counted(otherFiles, 'other file')}`,
            calls > 0 && `${counted(calls, 'call')} of loaders or PostCSS`,
          ];
          const isScanned = isScriptFile(file) && calls > 0;
          const scanning = ' A loader or PostCSS plugin depends on it, as Tailwind does on every file that it scans.';
          const touched = effects.flatMap(({ modules }) => modules.map((id) => build.modules[id]));
          return {
            edit: file,
            routes: routesReaching(build, touched),
            summary: `An edit takes ${formatWallTime(wallUs / editCount)}, and there ${editCount === 1 ? 'was one' : `were ${editCount}`}. It sets off ${seen.filter(Boolean).join(' and ') || 'bundling of all that it is part of'}.${isScanned ? scanning : ''}`,
            remedies: [
              isScanned
                ? byHand('scan-less', null, 'let that loader or plugin scan fewer files')
                : byHand('split-file', file, 'move the part that you change often to a file that fewer others load'),
            ],
          };
        };
        return {
          culprit: file,
          basis: 'measured',
          work: withWorkBelow(build, edits),
          describe: isNeedless ? describe : null,
        };
      },
    ),
};
