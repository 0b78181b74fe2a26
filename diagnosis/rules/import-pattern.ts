// An import whose path is only known at run time, for which the bundler takes in every file that could match.

import { groupedBy } from '../../trace-store/base/lists.ts';
import { type ModuleIndex, WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { MET } from '../model/imports.ts';
import type { Build } from '../model/read-build.ts';
import { counted, editing, folderOfMost, moduleSuspect, type Rule } from './rule.ts';

const LEAST_MATCHES = 10;
/** In the `name` of a span of Turbopack's, below the file that has the pattern. */
const PATTERN_MARKS = ['<dynamic', '(require.context ', '(import.meta.glob'];

function filesWithPatterns({ snapshot, spans, bundler, modules: { moduleAt } }: Build): Set<ModuleIndex> {
  // Webpack makes a module without a name for a pattern.
  if (bundler === 'webpack') {
    return new Set(spans.named('build-module').flatMap((at) => (spans.argument(at, 'name') ? [] : moduleAt[at])));
  }
  const { labels, strings } = snapshot.store;
  const [isMarked, ...others] = PATTERN_MARKS.map((mark) => strings.containing(mark, false));
  for (const marked of others)
    for (let id = marked.indexOf(1); id >= 0; id = marked.indexOf(1, id + 1)) isMarked[id] = 1;
  const found = new Set<ModuleIndex>();
  const { label } = snapshot.tree;
  for (let at = ROOT + 1; at < moduleAt.length; at++)
    if (isMarked[labels.nameArgument[label[at]]] === 1) found.add(moduleAt[at]);
  return found;
}

export const importPattern: Rule = (build) => {
  const { costs, imports, files } = build;
  const bundled = costs.unclaimed().filter((module) => imports.met[module] !== MET.copied);
  const crowded = [...groupedBy(bundled, (module) => imports.importer[module])].filter(
    ([file, imported]) => file !== WITHOUT_MODULE && imports.lastOwn[file] === file && imported.length >= LEAST_MATCHES,
  );
  if (crowded.length === 0) return [];
  const hasPattern = filesWithPatterns(build);

  const takenBy = new Int32Array(imports.importer.length);
  const patterns = crowded
    .filter(([file]) => hasPattern.has(file))
    .map(([file, imported]) => {
      const folder = folderOfMost(imported.map(files.pathOf));
      const matches = imported.filter((module) => folder === '.' || files.pathOf(module).startsWith(`${folder}/`));
      for (const match of matches) takenBy[match] = file;
      return { file, folder, matches };
    });
  // What the matches import counts too, except for a package, which is a suspect of its own.
  for (const module of bundled)
    if (imports.entry[module] !== module) takenBy[module] ||= takenBy[imports.importer[module]];
  const taken = groupedBy(bundled, (module) => takenBy[module]);

  return patterns.map(({ file, folder, matches }) =>
    moduleSuspect(
      build,
      'import-pattern',
      folder,
      [...(takenBy[file] ? [] : [file]), ...(taken.get(file) ?? [])],
      () => {
        const edit = files.pathOf(file);
        return {
          edit,
          chain: [...files.chainTo(file), `${folder}/`],
          routes: files.routesReaching([file]),
          summary: `An import in ${edit} names its files by a pattern, so all ${counted(matches.length, 'matching file')} are compiled and bundled.`,
          advice: editing(
            edit,
            'import the files that it needs by their full paths, or narrow the pattern to a smaller folder. If they are content rather than code, read them with fs instead.',
          ),
        };
      },
    ),
  );
};
