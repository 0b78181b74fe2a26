// Server code that reads a path which is only known at run time. To list what a deployment needs, Turbopack then goes
// through every file that the path could name.

import { groupedBy } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
import { WITHOUT_MODULE } from '../../trace-store/queries/modules/modules.ts';
import { MET } from '../model/imports.ts';
import { coveredUs, overlapUs } from '../periods.ts';
import { counted, editing, folderOfMost, isAtLeast, moduleSuspect, ORDINARY, type Rule } from './rule.ts';

const LEAST_FILES = 200;

const readersOfFiles: Rule = (build) => {
  const { costs, imports, files } = build;
  const { importer, met, lastOwn } = imports;
  // A package's own files are part of what that package costs.
  const traced = costs
    .unclaimed()
    .filter((file) => met[file] === MET.copied && importer[file] !== WITHOUT_MODULE)
    .filter(
      (file) => lastOwn[importer[file]] === importer[file] || files.packageOf(file) !== files.packageOf(importer[file]),
    );
  return [...groupedBy(traced, (file) => importer[file])]
    .filter(([, found]) => found.length >= LEAST_FILES)
    .map(([reader, found]) => {
      const folder = folderOfMost(found.map(files.pathOf));
      // The search through the folders is recorded as the reader's own time.
      return moduleSuspect(build, 'file-tracing', folder, [reader, ...found], () => {
        const isOwn = lastOwn[reader] === reader;
        const edit = lastOwn[reader] === WITHOUT_MODULE ? null : files.pathOf(lastOwn[reader]);
        const fixed =
          "start the path with a fixed folder that holds only what is read, as in path.join(process.cwd(), 'data', name).";
        const ignore =
          ' If the files need not be deployed with the server, write /* turbopackIgnore: true */ before process.cwd().';
        const inPackage = `${files.packageOf(reader)} does the reading, so import it only where no route reaches it, or replace it.`;
        return {
          edit,
          chain: [...files.chainTo(reader), ...(isOwn ? [] : [files.packageOf(reader)]), `${folder}/`],
          routes: files.routesReaching([reader]),
          summary: `${files.pathOf(reader)} reads a path that is only known at run time, so ${counted(found.length, 'file')} are traced as ones that the server may need.`,
          advice: editing(edit, isOwn ? fixed + (isAtLeast(build, 16, 2) ? ignore : '') : inPackage),
        };
      });
    });
};

/** The tracer in JavaScript names no files, so it is never a cause. It runs beside the routes, which keep their time. */
const javaScriptTracer: Rule = ({ spans, bundler, phases }) => {
  const traced = spans.inCategory(BUILD_CATEGORY.fileTracing);
  if (traced.length === 0) return [];
  const routes = spans.inCategory(BUILD_CATEGORY.pageData, BUILD_CATEGORY.prerender).map(spans.range);
  // Under webpack, the phase is part of the work that the modules share.
  const shared = bundler === 'webpack' ? phases.filter(({ name }) => name === 'file tracing') : [];
  const open = traced.map(spans.range);
  const wallUs = coveredUs(open) - overlapUs(open, [...routes, ...shared]);
  const ordinary = ORDINARY.tracing;
  return [
    { kind: 'file-tracing', culprit: ordinary, wallUs, basis: 'measured', ordinary, spans: traced, describe: null },
  ];
};

export const fileTracing: Rule = (build) => [...readersOfFiles(build), ...javaScriptTracer(build)];
