// In `next dev`, a file whose edits set off much more work than compiling that file.

import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
import { FIRST_FILE } from '../../trace-store/queries/modules/modules.ts';
import { SCRIPT_FILE } from '../costs/module-costs.ts';
import { coveredUs, merged } from '../periods.ts';
import { formatWallTime } from '../words/index.ts';
import { counted, editing, ORDINARY, type Rule, type Suspect, unclaimedSpans } from './rule.ts';

/** An edit that is done sooner is not noticed. */
const SLOW_EDIT_US = 0.5e6;
/** A style sheet goes through Sass and then PostCSS. */
const OWN_LOADER_CALLS = 2;

export const invalidation: Rule = (build) => {
  const { spans, files, modules, snapshot } = build;
  const loaderSpans =
    build.edits.length > 0 ? unclaimedSpans(build, BUILD_CATEGORY.loader, BUILD_CATEGORY.postcssPlugin) : [];
  return Array.from(
    groupedBy(build.edits, ({ path }) => files.relative(path)),
    ([file, edits]): Suspect => {
      const periods = merged(edits);
      const isDuring = (at: number) =>
        periods.some(({ from, to }) => snapshot.start(at) >= from && snapshot.start(at) < to);
      const setOff = [...edits.flatMap(({ span }) => spans.subtree(span)), ...loaderSpans.filter(isDuring)];
      const wallUs = Math.min(
        coveredUs(edits),
        sumOf(edits, (edit) => edit.wallUs),
      );
      const touched = [...groupedBy(setOff, (at) => modules.moduleAt[at])].filter(([module]) => module >= FIRST_FILE);
      const others = touched.filter(([module]) => files.pathOf(module) !== file);
      const ownUs = sumOf(touched, ([module, own]) => (files.pathOf(module) === file ? sumOf(own, spans.busyUs) : 0));
      const calls = Math.round(sumOf(edits, ({ loaderCalls }) => loaderCalls) / edits.length);
      const isOwnLoading = !SCRIPT_FILE.test(file) && calls > 0 && calls <= OWN_LOADER_CALLS && others.length === 0;
      const isNeedless = !isOwnLoading && ownUs < wallUs / 4 && wallUs >= SLOW_EDIT_US * periods.length;
      const describe = () => {
        const seen = [
          others.length > 0 && `work on ${counted(others.length, 'other file')}`,
          calls > 0 && `${counted(calls, 'call')} of loaders or PostCSS`,
        ];
        const isScanned = SCRIPT_FILE.test(file) && calls > 0;
        const advice = isScanned
          ? `A loader or PostCSS plugin depends on ${file}, as Tailwind does on every file that it scans. Let it scan fewer files.`
          : editing(file, 'move the part that you change often to a file that fewer others load.');
        const summary = `An edit takes ${formatWallTime(wallUs / periods.length)}, and there ${periods.length === 1 ? 'was one' : `were ${periods.length}`}. It sets off ${seen.filter(Boolean).join(' and ') || 'bundling of all that it is part of'}.`;
        return { edit: file, routes: files.routesReaching(touched.map(([module]) => module)), summary, advice };
      };
      return {
        kind: 'invalidation',
        culprit: file,
        wallUs,
        basis: 'measured',
        ordinary: ORDINARY.edits,
        spans: setOff,
        describe: isNeedless ? describe : null,
      };
    },
  );
};
