// What the rules for loaders and for PostCSS share: a transformer is a program that a file goes through before the
// bundler parses it. The probe times each; without it, the bundler's trace says less.

import { groupedBy, largest, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
import { FIRST_FILE, type ModuleIndex } from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { SCRIPT_FILE } from '../costs/module-costs.ts';
import { threadTimes } from '../costs/thread-time.ts';
import { isLoaderCall } from '../model/bundler-time.ts';
import { isOwnFile, packageOrFile, withoutModulesFolder } from '../model/project-files.ts';
import type { Build } from '../model/read-build.ts';
import { formatWallTime } from '../words/index.ts';
import { counted, ORDINARY, percent, type Suspect } from './rule.ts';

type TransformerKind = 'loader' | 'css';

interface Call {
  kind: TransformerKind;
  transformer: string;
  input: string | null;
  wallUs: number;
  /** The one or the other is its evidence. */
  span?: Position;
  module?: ModuleIndex;
}

/** Stands for all plugins where the trace does not tell them apart. */
export const POSTCSS = 'PostCSS';
const STYLE_SHEET = /\.(css|s[ac]ss)$/;
/** Next.js's copies of other packages, and the two loaders of its own that only run another's code. */
const NEXTS_COPY = /^next\/dist\/(?:compiled|build(?:\/webpack\/loaders)?)\/((?:@[^/]+\/)?[^/.]+)/;
/** It only rewrites the addresses in what Sass gave. */
const SASS_HELPER = 'resolve-url-loader';

/** A package by its name, and a file of the user's by its path. */
function nameOf({ files }: Build, path: string): string {
  const copied = NEXTS_COPY.exec(withoutModulesFolder(path))?.[1];
  if (copied) return copied === 'babel' ? 'babel-loader' : copied;
  return isOwnFile(path) ? files.relative(path).replace(/^\.\//, '') : packageOrFile(path);
}

function probedCalls(build: Build, positions: Position[]): Call[] {
  const { spans, costs, bundler } = build;
  const works = [...groupedBy(positions, (at) => spans.words(at).name).values()];
  // Under Turbopack a call that waits, as for a program that it started, has no time of its own but holds up the build.
  const waits = bundler === 'webpack' ? null : threadTimes(spans, positions, works);
  return works.flatMap((work, index) => {
    const { category, name } = spans.words(work[0]);
    const transformer = nameOf(build, name);
    const idleOf = (at: Position) => spans.lengthUs(at) - spans.busyUs(at);
    const waitRate = (waits?.[index].waitingUs ?? 0) / (sumOf(work, idleOf) || 1);
    return work.map((span) => ({
      kind: category === BUILD_CATEGORY.loader ? 'loader' : 'css',
      transformer,
      input: spans.argument(span, BUILD_ARGUMENT.file),
      wallUs: (costs.measured.loaderUs.get(span) as number) + waitRate * idleOf(span),
      span,
    }));
  });
}

/** As the probe would give it: a package's file keeps its `node_modules`. */
function inputOf({ files, modules }: Build, module: ModuleIndex): string {
  const path = modules.pathOf(module);
  return isOwnFile(path) ? files.pathOf(files.sameFile[module]) : path;
}

function turbopacksCall(build: Build, span: Position): Call {
  const { spans, costs, modules } = build;
  const rule = spans.above(span, ({ name }) => name === 'webpack loader');
  const input = modules.moduleAt[span] >= FIRST_FILE ? inputOf(build, modules.moduleAt[span]) : null;
  const loaders = (rule === ROOT ? [] : (spans.argument(rule, 'name')?.split(', ') ?? []))
    .map((path) => nameOf(build, path))
    .filter((name) => name !== SASS_HELPER);
  const isPostcss = rule === ROOT && STYLE_SHEET.test(input ?? '');
  const transformer = isPostcss ? POSTCSS : loaders.join(', ') || 'a webpack loader';
  return {
    kind: isPostcss ? 'css' : 'loader',
    transformer,
    input,
    wallUs: costs.measured.loaderUs.get(span) as number,
    span,
  };
}

/** Webpack cannot parse such a file by itself, so its time is a loader's. */
function webpacksCall(build: Build, module: ModuleIndex): Call {
  const { costs } = build;
  const input = inputOf(build, module);
  const extension = input.slice(input.lastIndexOf('.'));
  const transformer =
    extension === '.css' ? POSTCSS : STYLE_SHEET.test(input) ? 'sass-loader' : `the loader of ${extension} files`;
  return {
    kind: transformer === POSTCSS ? 'css' : 'loader',
    transformer,
    input,
    wallUs: costs.wallUsOf([module]),
    module,
  };
}

/** A plugin that took longer than its style sheet has most likely written that sheet, as Tailwind does. */
function writtenSheets({ files, costs }: Build, calls: Call[]): Call[] {
  const unclaimed = new Set(costs.unclaimed());
  return [...groupedBy(calls, ({ input }) => input)].flatMap(([input, own]) => {
    const { transformer, wallUs: pluginUs } = largest(own, ({ wallUs }) => wallUs);
    const module = files.moduleAt(input ?? '');
    const wallUs = costs.wallUsOf([module]);
    const isWritten = unclaimed.has(module) && pluginUs > wallUs && own[0].span !== undefined;
    return isWritten ? [{ kind: 'css' as const, transformer, input, wallUs, module }] : [];
  });
}

function callsOf(build: Build): Call[] {
  const { spans, costs, claimedSpans, bundler, files, recorded } = build;
  const timed = [...costs.measured.loaderUs.keys()].filter((at) => !claimedSpans.has(at));
  const isTurbopacks = (at: Position) => isLoaderCall(spans.words(at));
  const isUnparsed = (module: ModuleIndex) => !SCRIPT_FILE.test(files.pathOf(module));
  const unparsed = bundler === 'webpack' && !recorded?.probed ? costs.unclaimed().filter(isUnparsed) : [];
  return [
    ...probedCalls(
      build,
      timed.filter((at) => !isTurbopacks(at)),
    ),
    ...timed.filter(isTurbopacks).map((span) => turbopacksCall(build, span)),
    ...unparsed.map((module) => webpacksCall(build, module)),
  ];
}

export interface Transformer {
  name: string;
  /** The user's file that took most of its time, if one did. */
  input: string | null;
}

export function transformerSuspects(
  build: Build,
  kind: TransformerKind,
  adviceFor: (transformer: Transformer) => string,
): Suspect[] {
  const { files } = build;
  const wallUsOf = (calls: Call[]) => sumOf(calls, ({ wallUs }) => wallUs);
  const made = callsOf(build).filter((call) => call.kind === kind);
  const ofKind = kind === 'css' ? [...made, ...writtenSheets(build, made)] : made;
  return Array.from(
    groupedBy(ofKind, ({ transformer }) => transformer),
    ([name, calls]): Suspect => ({
      kind,
      culprit: name,
      wallUs: wallUsOf(calls),
      basis: 'apportioned',
      ordinary: ORDINARY.loaders,
      spans: calls.flatMap(({ span }) => span ?? []),
      modules: calls.flatMap(({ module }) => module ?? []),
      describe: () => {
        const byInput = groupedBy(calls, ({ input }) => input);
        const [slowest, ofSlowest] = largest(byInput, ([, own]) => wallUsOf(own));
        // Webpack's own spans do not tell which of several files that were open at once held the thread.
        const isTold = calls[0].span !== undefined || byInput.size === 1;
        const isMost = isTold && slowest !== null && wallUsOf(ofSlowest) > wallUsOf(calls) / 2;
        const input = isMost && isOwnFile(slowest) ? slowest : null;
        const spread = isMost
          ? `${files.relative(slowest)} accounts for ${percent(wallUsOf(ofSlowest), wallUsOf(calls))} of its cost.`
          : isTold
            ? `Each adds ${formatWallTime(wallUsOf(calls) / byInput.size)} on average.`
            : 'This trace does not tell which of them is slow.';
        return {
          edit: input,
          chain: input ? files.chainTo(files.moduleAt(input)) : [],
          routes: files.routesReaching([...byInput.keys()].map((path) => files.moduleAt(path ?? ''))),
          summary:
            byInput.size === 1 && slowest
              ? `It ran on one file, ${files.relative(slowest)}.`
              : `It ran on ${counted(byInput.size, 'file')}. ${spread}`,
          advice: adviceFor({ name, input }),
        };
      },
    }),
  );
}
