// A file that is slow to check, or type checking as a whole where it outweighs the compiling.

import { groupedBy, largest, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
import { isOwnFile, packageOrFile } from '../model/project-files.ts';
import { coveredUs } from '../periods.ts';
import { formatWallTime } from '../words/index.ts';
import { counted, editing, ORDINARY, percent, type Rule, type Suspect, unclaimedSpans } from './rule.ts';

const SLOW_FILE_US = 2e6;
const SLOW_FILE_PART = 0.12;
/** Any app pays a few seconds for starting the checker and for the types of the language, React and Node. */
const SLOW_AS_A_WHOLE_US = 10e6;
const COMMON_TYPES = /^(typescript|next|csstype|undici-types|@types\/(node|react|react-dom))$/;
const CHECK_APART =
  'run "tsc --noEmit" as a step of its own beside the build, and set typescript.ignoreBuildErrors in next.config so that the build does not check again.';

export const typeCheck: Rule = (build) => {
  const { spans, phases, files, costs, claimedSpans, range } = build;
  const phaseUs = coveredUs(phases.filter(({ name }) => name === 'type check'));
  const timed = unclaimedSpans(build, BUILD_CATEGORY.typeCheck);
  const usOf = (some: number[]) => sumOf(some, spans.busyUs);
  const byCulprit = groupedBy(timed, (at) => packageOrFile(spans.words(at).name));
  const common = { kind: 'type-check', basis: 'measured', ordinary: ORDINARY.types } as const;

  const slowFiles = [...byCulprit]
    .filter(
      ([culprit, own]) => usOf(own) >= Math.max(SLOW_FILE_US, SLOW_FILE_PART * phaseUs) && !COMMON_TYPES.test(culprit),
    )
    .map(
      ([culprit, own]): Suspect => ({
        ...common,
        culprit,
        wallUs: usOf(own),
        spans: own,
        describe: () => {
          const share = percent(usOf(own), Math.max(phaseUs, usOf(timed)));
          if (!isOwnFile(spans.words(own[0]).name)) {
            const advice = `Import only the parts of ${culprit} that you use, and set skipLibCheck in tsconfig.json. Or ${CHECK_APART}`;
            return { edit: null, summary: `Its type declarations take ${share} of the type checking.`, advice };
          }
          const isParsing =
            usOf(own.filter((at) => spans.argument(at, BUILD_ARGUMENT.title) === 'parse')) > usOf(own) / 2;
          const simpler = isParsing
            ? 'make it smaller, or move its data to a file that is read at run time.'
            : 'simplify its types. Large unions, and mapped, conditional or template literal types over them, are slow; so is inferring a large type that could be declared.';
          return {
            edit: culprit,
            chain: files.chainTo(files.moduleAt(culprit)),
            summary: `This one file takes ${share} of the type checking.`,
            advice: `${editing(culprit, simpler)} Or ${CHECK_APART}`,
          };
        },
      }),
    );

  const counts = [
    ...slowFiles.flatMap((suspect) => suspect.spans ?? []),
    ...spans.inCategory(BUILD_CATEGORY.typeCheck).filter((at) => claimedSpans.has(at)),
  ];
  const restUs = Math.max(0, phaseUs - usOf(counts));
  // Up to Next.js 15 the build lints too, and one change of habit moves both out of it.
  const lintUs = coveredUs(phases.filter(({ name }) => name === 'lint'));
  const isSlow = restUs + lintUs >= Math.max(SLOW_AS_A_WHOLE_US, 1.5 * costs.frameworkUs, (range.to - range.from) / 4);
  const withLint = isSlow && lintUs >= SLOW_FILE_US;
  const describe = () => {
    const others = [...byCulprit].filter(
      ([culprit]) => !COMMON_TYPES.test(culprit) && !slowFiles.some((slow) => slow.culprit === culprit),
    );
    const slowest = largest(others, ([, own]) => usOf(own));
    const fileCount = new Set(timed.map((at) => spans.words(at).name)).size;
    const summary = slowest
      ? `Type checking is spread over ${counted(fileCount, 'file')}. The slowest, ${slowest[0]}, takes ${formatWallTime(usOf(slowest[1]))}.`
      : 'This trace does not say which files are slow to check.';
    if (!withLint) return { edit: null, summary, advice: editing(null, CHECK_APART) };
    return {
      edit: null,
      summary: `Linting takes ${formatWallTime(lintUs)} of it. ${summary}`,
      advice: `${editing(null, CHECK_APART)} Do the same for "next lint", with eslint.ignoreDuringBuilds.`,
    };
  };
  const isCounted = new Set(counts);
  const rest = timed.filter((at) => !isCounted.has(at));
  return [
    ...slowFiles,
    { ...common, culprit: ORDINARY.lint, ordinary: ORDINARY.lint, wallUs: withLint ? 0 : lintUs, describe: null },
    {
      ...common,
      culprit: withLint ? 'type checking and linting' : 'type checking',
      wallUs: restUs + (withLint ? lintUs : 0),
      spans: rest,
      describe: isSlow ? describe : null,
    },
  ];
};
