// What the rules for loaders and for PostCSS share. A transformer is a program that a file goes through before the
// bundler parses it. The probe times each; without it, the bundler's trace says less.
import { groupedBy, largestGroup, sumOf } from '../../trace-store/base/lists.ts';
import type { Costs, Parts } from '../costs/costs.ts';
import { ALL_OF_POSTCSS, type Build, type Module, type Work, workOf } from '../model/build.ts';
import { type CodeUse, ownerOf } from '../model/code.ts';
import { isOwnFile, isStyleSheet, withoutModulesFolder } from '../model/paths.ts';
import { chainTo, ownSourcesOf, routesReaching } from '../model/routes.ts';
import { counted, formatWallTime, percent } from '../words/amounts.ts';
import { hotCodeIn, whereTimeGoes } from './hot-code.ts';
import type { Description, Suspect } from './rule.ts';

type TransformerKind = 'loader' | 'postcss-plugin';

/** Webpack cannot parse such a file by itself, so its time is a loader's. */
function transformerOfFile({ path }: Module): { kind: TransformerKind; name: string } {
  const extension = path.slice(path.lastIndexOf('.'));
  if (extension === '.css') return { kind: 'postcss-plugin', name: ALL_OF_POSTCSS };
  return { kind: 'loader', name: isStyleSheet(path) ? 'sass-loader' : `the loader of ${extension} files` };
}

/** A plugin that took longer than its style sheet has most likely written that sheet, as Tailwind does. */
function writtenSheets(build: Build, costs: Costs, calls: Work[]): { name: string; module: Module }[] {
  const sources = ownSourcesOf(build);
  return [...groupedBy(calls, ({ file }) => file)].flatMap(([file, ofFile]) => {
    const module = sources.get(file ?? '');
    const plugin = largestGroup(
      ofFile,
      ({ name }) => name,
      (call) => costs.of({ work: [call] }),
    );
    return module && plugin && plugin.amount > costs.of({ modules: [module] }) ? { name: plugin.key, module } : [];
  });
}

export interface Transformer {
  name: string;
  /** It is one of the user's own files. */
  isOwn: boolean;
  /** The user's file that took most of its time, if one did. */
  input: string | null;
}

/** Any `summary` is added to what is said of all transformers. */
export type Advice = Pick<Description, 'edit' | 'line' | 'remedies'> & { summary?: string };

function describe(
  build: Build,
  costs: Costs,
  name: string,
  kept: Parts,
  advise: (transformer: Transformer) => Advice,
): Description {
  const runs = [
    ...kept.work.map((call) => ({ file: call.file, us: costs.of({ work: [call] }) })),
    ...kept.modules.map((module) => ({ file: module.path, us: costs.of({ modules: [module] }) })),
  ];
  const wallUs = sumOf(runs, ({ us }) => us);
  const {
    key: slowest,
    amount = 0,
    groupCount = 0,
  } = largestGroup(
    runs,
    ({ file }) => file,
    ({ us }) => us,
  ) ?? {};
  // Webpack's own spans do not tell which of several files that were open at once held the thread.
  const isTold = kept.work.length > 0 || groupCount === 1;
  const mostly = isTold && slowest && amount > wallUs / 2 ? slowest : null;
  const input = mostly && isOwnFile(mostly) ? mostly : null;
  const spread = mostly
    ? `${withoutModulesFolder(mostly)} accounts for ${percent(amount, wallUs)} of its cost.`
    : isTold
      ? `Each adds ${formatWallTime(wallUs / groupCount)} on average.`
      : 'This trace does not tell which of them is slow.';
  const ranOn =
    groupCount === 1 && slowest
      ? `one file, ${withoutModulesFolder(slowest)}.`
      : `${counted(groupCount, 'file')}. ${spread}`;
  const sources = ownSourcesOf(build);
  const { summary, ...advice } = advise({ name, input, isOwn: kept.work.some(({ isOwn }) => isOwn) });
  const isOfIt = ({ work }: CodeUse) =>
    work?.category === kept.work[0]?.kind && name.split(', ').some((one) => work?.name.includes(one));
  const hot = hotCodeIn(build, wallUs, (use) => isOfIt(use) && (use.own !== null || ownerOf(use) !== name));
  return {
    line: hot?.place?.file === advice.edit ? hot?.place?.line : null,
    ...advice,
    chain: input ? chainTo(build, sources.get(input)) : [],
    routes: routesReaching(
      build,
      runs.flatMap(({ file }) => sources.get(file ?? '') ?? []),
    ),
    summary: [`It ran on ${ranOn}`, summary ?? (hot && whereTimeGoes(hot))].filter(Boolean).join(' '),
  };
}

export function transformerSuspects(
  build: Build,
  costs: Costs,
  kind: TransformerKind,
  advise: (transformer: Transformer) => Advice,
): Suspect[] {
  const calls = workOf(build, kind);
  const hasNoCalls = build.bundler === 'webpack' && !build.shows.includes('node');
  const files = hasNoCalls
    ? build.modules
        .filter(({ origin, isScript }) => origin !== 'framework' && !isScript)
        .map((module) => ({ ...transformerOfFile(module), module }))
        .filter((file) => file.kind === kind)
    : writtenSheets(build, costs, kind === 'postcss-plugin' ? calls : []);
  const [callsOf, filesOf] = [groupedBy(calls, ({ name }) => name), groupedBy(files, ({ name }) => name)];
  return Array.from(new Set([...callsOf.keys(), ...filesOf.keys()]), (name) => ({
    culprit: name,
    basis: 'apportioned',
    work: callsOf.get(name),
    modules: filesOf.get(name)?.map(({ module }) => module),
    describe: (kept) => describe(build, costs, name, kept, advise),
  }));
}
