// Turns the spans that are no modules into the build's list of work.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
import { FIRST_FILE, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import { idOfSpan } from '../../trace-store/queries/trees/node-ids.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { ALL_OF_POSTCSS, type Work, type WorkKind } from './build.ts';
import { type BundlerTime, isLoaderCall } from './bundler-time.ts';
import type { Edit } from './edits.ts';
import { isOwnFile, isOwnScript, isStyleSheet, packageOrFile, withoutModulesFolder } from './paths.ts';
import { projectFilesOf } from './project-files.ts';
import { scriptsOf } from './scripts.ts';
import { NEXT, TURBOPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

const KIND_OF_CATEGORY = new Map<string, WorkKind>([
  [BUILD_CATEGORY.process, 'process'],
  [BUILD_CATEGORY.configLoad, 'config-load'],
  [BUILD_CATEGORY.configScript, 'config-script'],
  [BUILD_CATEGORY.typeCheck, 'type-check'],
  [BUILD_CATEGORY.pageData, 'page-data'],
  [BUILD_CATEGORY.staticParams, 'static-params'],
  [BUILD_CATEGORY.prerender, 'prerender'],
  [BUILD_CATEGORY.moduleLoad, 'module-load'],
  [BUILD_CATEGORY.fetch, 'fetch'],
  [BUILD_CATEGORY.fileTracing, 'file-tracing'],
  [BUILD_CATEGORY.death, 'death'],
]);

/** Next.js's copies of other packages, and the two loaders of its own that only run another's code. */
const NEXTS_COPY = /^next\/dist\/(?:compiled|build(?:\/webpack\/loaders)?)\/((?:@[^/]+\/)?[^/.]+)/;
/** It only rewrites the addresses in what Sass gave. */
const SASS_HELPER = 'resolve-url-loader';

/** A package by its name, and a file of the user's by its path. */
export function loaderName(snapshot: Snapshot, path: string): string {
  const copied = NEXTS_COPY.exec(withoutModulesFolder(path))?.[1];
  if (copied) return copied === 'babel' ? 'babel-loader' : copied;
  return isOwnFile(path) ? projectFilesOf(snapshot).relative(path).replace(/^\.\//, '') : packageOrFile(path);
}

type Facts = Pick<Work, 'kind' | 'name'> & Partial<Work>;

function probedFacts(spans: SpanReader, span: Position, kind: WorkKind): Facts {
  const text = (key: string) => spans.argument(span, key) ?? undefined;
  return {
    kind,
    name: spans.words(span).name,
    file: text(BUILD_ARGUMENT.file),
    title: text(BUILD_ARGUMENT.title),
    router: text(BUILD_ARGUMENT.router) as Work['router'],
    importer: text(BUILD_ARGUMENT.importer),
    heapGrowthBytes: Number(text(BUILD_ARGUMENT.heapGrowth)) || undefined,
  };
}

/** Turbopack times all the loaders of a rule as one call, and all of PostCSS as another. */
function turbopackCall(snapshot: Snapshot, spans: SpanReader, span: Position): Facts {
  const { moduleAt, pathOf } = modulesOf(snapshot);
  const files = projectFilesOf(snapshot);
  const module = moduleAt[span];
  // As the probe gives it: a package's file keeps its `node_modules`.
  const path = isOwnFile(pathOf(module)) ? files.pathOf(files.sameFile[module]) : pathOf(module);
  const file = module >= FIRST_FILE ? path : undefined;
  const rule = spans.above(span, ({ name }) => TURBOPACK.loaderRule.includes(name));
  if (rule === ROOT && isStyleSheet(file ?? '')) return { kind: 'postcss-plugin', name: ALL_OF_POSTCSS, file };
  const loaders = (rule === ROOT ? [] : (spans.argument(rule, 'name')?.split(', ') ?? []))
    .map((loader) => loaderName(snapshot, loader))
    .filter((name) => name !== SASS_HELPER);
  return { kind: 'loader', name: loaders.join(', ') || 'a webpack loader', file };
}

function loaderFacts(snapshot: Snapshot, spans: SpanReader, span: Position): Facts {
  const words = spans.words(span);
  if (isLoaderCall(words)) return turbopackCall(snapshot, spans, span);
  const kind = words.category === BUILD_CATEGORY.loader ? 'loader' : 'postcss-plugin';
  const isOwn = isOwnScript(words.name);
  return { ...probedFacts(spans, span, kind), name: loaderName(snapshot, words.name), isOwn };
}

function editFacts(snapshot: Snapshot, spans: SpanReader, { span, path, wallUs }: Edit, idOf: Int32Array): Facts {
  const { moduleAt } = modulesOf(snapshot);
  const files = projectFilesOf(snapshot);
  const name = files.relative(path);
  const below = spans.subtree(span);
  const touched = [...groupedBy(below, (one) => moduleAt[one])].filter(([module]) => module >= FIRST_FILE);
  const ofOwnFile = touched.filter(([module]) => files.pathOf(module) === name);
  const setOff = {
    ownFileUs: sumOf(ofOwnFile, ([, own]) => sumOf(own, spans.busyUs)),
    otherFiles: touched.length - ofOwnFile.length,
    loaderCalls: below.filter((one) => TURBOPACK.loaderCall.includes(spans.words(one).name)).length,
    modules: [...new Set(touched.map(([module]) => idOf[module]))],
  };
  return { kind: 'edit', name, measuredUs: wallUs, setOff };
}

export interface ReadWork {
  work: Work[];
  /** By a work's id. */
  spanOf: Position[];
}

export function readWork(snapshot: Snapshot, spans: SpanReader, time: BundlerTime, edits: Edit[], idOf: Int32Array) {
  const found = new Map<Position, Facts>();
  for (const edit of edits) found.set(edit.span, editFacts(snapshot, spans, edit, idOf));
  for (const span of spans.inCategory(...KIND_OF_CATEGORY.keys())) {
    found.set(span, probedFacts(spans, span, KIND_OF_CATEGORY.get(spans.words(span).category) as WorkKind));
  }
  for (const [span, measuredUs] of time.loaderUs)
    found.set(span, { ...loaderFacts(snapshot, spans, span), measuredUs });
  for (const [span, measuredUs] of time.tracingUs)
    found.set(span, { kind: 'file-tracing', name: 'webpack', measuredUs });
  const scripts = scriptsOf(snapshot.store.build.describe()?.processes ?? []);
  for (const span of spans.inCategory(BUILD_CATEGORY.process)) {
    const script = scripts.get(Number(spans.argument(span, BUILD_ARGUMENT.process) ?? Number.NaN));
    if (script) found.set(span, { ...probedFacts(spans, span, 'process'), script });
  }
  for (const span of spans.named(NEXT.routeCompile)) {
    found.set(span, { kind: 'route-compile', name: spans.argument(span, 'trigger') ?? 'a route' });
  }

  // Edits come first, since the loaders that they set off in other processes count as their children.
  const isEdit = (span: Position) => Number(found.get(span)?.kind === 'edit');
  const spanOf = [...found.keys()].sort((a, b) => isEdit(b) - isEdit(a) || a - b);
  const work: Work[] = [];
  const workAt = new Map<Position, Work>();
  for (const span of spanOf) {
    const facts = found.get(span) as Facts;
    const range = spans.range(span);
    let above = snapshot.tree.parent[span];
    while (above !== ROOT && !workAt.has(above)) above = snapshot.tree.parent[above];
    const parent = workAt.get(above);
    const edit = time.loaderUs.has(span) && edits.find(({ from, to }) => range.from >= from && range.from < to);
    const added: Work = {
      id: work.length,
      ...facts,
      ...range,
      parent: (edit ? workAt.get(edit.span) : parent)?.id ?? null,
      process: facts.kind === 'process' ? work.length : (parent?.process ?? null),
      busyUs: spans.busyUs(span),
      node: idOfSpan(snapshot.tree.span[span]),
    };
    work.push(added);
    workAt.set(span, added);
  }
  return { work, spanOf } satisfies ReadWork;
}
