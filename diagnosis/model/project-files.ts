// Modules as their owner knows them: by their path from the app's folder.
import { posix } from 'node:path';
import { groupedBy } from '../../trace-store/base/lists.ts';
import { indexes } from '../../trace-store/base/sort.ts';
import { withForwardSlashes } from '../../trace-store/formats/file-names.ts';
import {
  type ModuleIndex,
  type Modules,
  modulesOf,
  WITHOUT_MODULE,
} from '../../trace-store/queries/modules/modules.ts';
import { remembered } from '../../trace-store/queries/remembered.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { changeSpans } from './findings/changes.ts';
import { type Imports, importsOf } from './imports.ts';
import { isOwnFile, withoutModulesFolder } from './paths.ts';
import { TURBOPACK } from './span-names.ts';
import { SpanReader } from './span-reader.ts';

/** Each gives the app's folder, with `src`. The first that any entry file matches decides, by its shortest match. */
const ENTRY_FILES = [
  /^(.*)\/app\/(?:[([][^/]+\/)*layout\.\w+$/,
  /^(.*)\/pages\/.+$/,
  /^(.*)\/app\/(?:.*\/)?(?:page|route|layout|loading|template|error|global-error|not-found|default)\.\w+$/,
  /^(.*)\/(?:middleware|proxy|instrumentation|instrumentation-client)\.\w+$/,
];
/** Turbopack adds to a file's name the type that a loader, or its own reader of JSON, turns it into. */
const ADDED_EXTENSION = /(?<=\.(?:s[ac]ss|svg|mdx?))(?:\.module)?\.(?:css|[jt]sx?)$|(?<=\.json)\.\[json\]\.[cm]js$/;

/** The app's folder, from a file that Turbopack wrote. Only edits, which have whole paths, need it. */
function folderOfOutput(snapshot: Snapshot): string | null {
  const spans = new SpanReader(snapshot);
  const [written] = changeSpans(snapshot).length > 0 ? spans.named(TURBOPACK.writeFile) : [];
  const path = written ? (spans.argument(written, 'name') ?? spans.argument(written, 'path')) : null;
  return /^"?(.+?)\/\.next\//.exec(path?.replace(/\\+/g, '/') ?? '')?.[1] ?? null;
}

export class ProjectFiles {
  private readonly modules: Modules;
  private readonly imports: Imports;
  /** The app's folder as the modules' paths have it, which for Turbopack begins with `[project]`. */
  private readonly root: string | null;
  /** The same as the system has it. */
  private readonly folder: string | null;
  private knownSameFile: Int32Array | null = null;

  constructor(snapshot: Snapshot) {
    this.folder = snapshot.store.build.describe()?.folder ?? folderOfOutput(snapshot);
    this.modules = modulesOf(snapshot);
    this.imports = importsOf(snapshot);
    const { order, lastOwn, importer } = this.imports;
    // The user's files that no other of the user's imports.
    const entries = order.filter((file) => lastOwn[file] === file && lastOwn[importer[file]] === WITHOUT_MODULE);
    const paths = Array.from(entries, this.modules.pathOf).filter((path) => /^([[/]|\w:)/.test(path));
    const [folders] = ENTRY_FILES.map((pattern) => paths.flatMap((path) => pattern.exec(path)?.[1] ?? [])).filter(
      ({ length }) => length > 0,
    );
    this.root = folders?.sort((a, b) => a.length - b.length)[0].replace(/\/src$/, '') ?? null;
  }

  /** From the app's folder; a package's file from its `node_modules`. */
  relative(tracedPath: string): string {
    const path = withForwardSlashes(tracedPath);
    return isOwnFile(path) ? this.fromApp(path) : withoutModulesFolder(path);
  }

  /** From the app's folder, so that two copies of a package differ. */
  fromApp(path: string): string {
    const isTurbopacks = path.startsWith('[project]/');
    if (!isTurbopacks && !/^(\/|\w:)/.test(path)) return path;
    const inferred = this.root?.startsWith('[') === isTurbopacks ? this.root : null;
    const root = isTurbopacks ? (inferred ?? '[project]') : (this.folder ?? inferred);
    if (root === null) return path;
    const from = `${withForwardSlashes(root)}/`;
    return path.startsWith(from) ? path.slice(from.length) : posix.relative(`/${from}`, `/${path}`);
  }

  readonly pathOf = (module: ModuleIndex): string =>
    this.relative(this.modules.pathOf(module)).replace(ADDED_EXTENSION, '');

  packageOf(module: ModuleIndex): string {
    return this.modules.packageNames[this.modules.packageOfModule[module]];
  }

  /**
   * By module: the one that stands for its file. One file can be several modules, since the probe and the bundler name it
   * differently, and a loader's result is named like its input with another extension.
   */
  get sameFile(): Int32Array {
    if (this.knownSameFile) return this.knownSameFile;
    const { order, lastOwn, importer } = this.imports;
    const paths = new Map(
      Array.from(
        order.filter((file) => lastOwn[file] === file),
        (file) => [file, this.pathOf(file)],
      ),
    );
    const all = new Set(paths.values());
    const sameFile = indexes(lastOwn.length);
    const sourceOf = (path: string) => {
      const stem = path.replace(/\.\w+$/, '');
      return all.has(stem) ? stem : path;
    };
    for (const [path, modules] of groupedBy(paths.keys(), (file) => sourceOf(paths.get(file) as string))) {
      const isItself = (file: ModuleIndex) => paths.get(file) === path;
      const chosen =
        modules.find((file) => isItself(file) && importer[file] !== WITHOUT_MODULE) ??
        modules.find(isItself) ??
        modules[0];
      for (const file of modules) sameFile[file] = chosen;
    }
    this.knownSameFile = sameFile;
    return sameFile;
  }
}

export const projectFilesOf = remembered((snapshot: Snapshot) => new ProjectFiles(snapshot));
