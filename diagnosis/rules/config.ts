// A script that runs while next.config is read.

import { groupedBy, largest } from '../../trace-store/base/lists.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
import { isOwnFile, packageOrFile } from '../model/project-files.ts';
import { coveredUs } from '../periods.ts';
import { editing, ORDINARY, type Rule, unclaimedSpans } from './rule.ts';

export const config: Rule = (build) => {
  const { spans, snapshot } = build;
  const scripts = groupedBy(unclaimedSpans(build, BUILD_CATEGORY.configScript), (at) =>
    packageOrFile(spans.words(at).name),
  );
  scripts.delete('next');
  return Array.from(scripts, ([script, runs]) => {
    const wallUs = coveredUs(runs.map(spans.range));
    const describe = () => {
      const longest = largest(runs, spans.lengthUs);
      const configFile = spans.words(snapshot.tree.parent[longest]).name;
      const isOwn = isOwnFile(spans.words(longest).name);
      const importer = spans.argument(longest, BUILD_ARGUMENT.importer);
      const edit = isOwn ? script : importer && isOwnFile(importer) ? importer : configFile;
      const readings = groupedBy(runs, (at) => snapshot.tree.parent[at]);
      const slowReadings = [...readings.values()].filter((own) => coveredUs(own.map(spans.range)) > wallUs / 10).length;
      const again = slowReadings > 1 ? `, which happens ${slowReadings} times in this build` : '';
      const advice = isOwn
        ? 'keep its result in a file and skip the work when nothing has changed, or run it as a step of its own before the build.'
        : `load ${script} only for the builds that need it, or give it less to do.`;
      return {
        edit,
        chain: [...new Set([configFile, edit, script])],
        summary: `It runs while ${configFile} is read${again}, and nothing else can start until then.`,
        advice: editing(edit, advice),
      };
    };
    return {
      kind: 'config',
      culprit: script,
      wallUs,
      basis: 'measured',
      ordinary: ORDINARY.config,
      spans: runs,
      describe,
    };
  });
};
