// Joins the imports that `record` read from the app's files to the modules of the bundler's trace.
import { groupedBy } from '../../trace-store/base/lists.ts';
import { packageOfPath } from '../../trace-store/formats/file-names.ts';
import type { RecordedImports } from '../../trace-store/protocol/index.ts';
import { type ModuleIndex, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import type { GraphFile, ImportGraph, Module } from './build.ts';
import { reachedFrom } from './import-graph.ts';
import { importsOf, ORIGIN, USE } from './imports.ts';
import { isOwnFile, withoutModulesFolder } from './paths.ts';
import { projectFilesOf } from './project-files.ts';

/** A number for a file is its index in `RecordedImports.files`. */
export class RecordedGraph {
  /** For each of the trace's modules that is a package's file and in the graph: its `Module.viaPackage`. */
  readonly viaPackages = new Map<ModuleIndex, string>();
  private readonly importsByFile: Map<number, RecordedImports['imports']>;
  private readonly packages: (string | null)[];
  private readonly traced = new Map<number, ModuleIndex>();
  private readonly entries: number[];
  private readonly compiledEntries: number[];

  constructor(
    snapshot: Snapshot,
    private readonly recorded: RecordedImports,
  ) {
    const { files, imports, entryCount } = recorded;
    this.importsByFile = groupedBy(imports, ([importer]) => importer);
    this.packages = files.map((path) => (isOwnFile(path) ? null : packageOfPath(path)));
    const filesByPath = groupedBy(files.keys(), (file) => files[file]);
    const { order, origin, use } = importsOf(snapshot);
    const project = projectFilesOf(snapshot);
    for (const module of order) {
      if (origin[module] === ORIGIN.framework) continue;
      const path =
        origin[module] === ORIGIN.own ? project.pathOf(module) : project.fromApp(modulesOf(snapshot).pathOf(module));
      const file = filesByPath.get(path)?.[0];
      if (file !== undefined && use[module] < use[this.traced.get(file) ?? 0]) this.traced.set(file, module);
    }
    this.entries = Array.from({ length: entryCount }, (_, file) => file);
    this.compiledEntries = this.entries.filter((file) => use[this.traced.get(file) ?? 0] === USE.bundled);
    this.findViaPackages();
  }

  /** `hasAllRoutes` says that a route which the trace lacks was no part of the build, and not just in a cache. */
  withModules(modules: Module[], idOf: Int32Array, hasAllRoutes: boolean): ImportGraph {
    const entries = new Set(hasAllRoutes ? this.compiledEntries : this.entries);
    const kept = [...reachedFrom(entries, this.importedBy)];
    const indexOf = new Map(kept.map((file, index) => [file, index]));
    const copies = new Map(this.recorded.packages.map(({ folder }, copy) => [folder, copy]));
    const files = kept.map((file): GraphFile => {
      const [path, name, module] = [this.recorded.files[file], this.packages[file], this.traced.get(file)];
      const inPackage = withoutModulesFolder(path);
      return {
        path: inPackage,
        package: name,
        copy: copies.get(path.slice(0, -inPackage.length) + name) ?? null,
        module: module === undefined ? null : idOf[module],
        isEntry: entries.has(file),
        imports: (this.importsByFile.get(file) ?? []).map(([, imported, line, isNamespace]) => ({
          file: indexOf.get(imported) as number,
          line,
          isNamespace,
        })),
      };
    });
    addUnread(files, modules);
    return { files, copies: this.recorded.packages };
  }

  private readonly importedBy = (file: number): number[] =>
    (this.importsByFile.get(file) ?? []).map(([, imported]) => imported);

  /** A package that the user imports has those of its own files that this brings in. The rest go by the alphabet. */
  private findViaPackages(): void {
    const { packages } = this;
    const ownFiles = [...reachedFrom(this.compiledEntries, this.importedBy)].filter((file) => !packages[file]);
    const direct = new Set(ownFiles.flatMap(this.importedBy).filter((file) => packages[file]));
    const byPackage = [...groupedBy(direct, (file) => packages[file] as string)].sort(([a], [b]) => (a < b ? -1 : 1));
    const via = new Map<number, string>();
    for (const staysInside of [true, false]) {
      for (const [name, starts] of byPackage) {
        const isOpen = (file: number) =>
          staysInside ? packages[file] === name : packages[file] !== null && (via.get(file) ?? name) === name;
        for (const file of reachedFrom(starts, (file) => this.importedBy(file).filter(isOpen))) via.set(file, name);
      }
    }
    for (const [file, name] of via) {
      const module = this.traced.get(file);
      if (module !== undefined) this.viaPackages.set(module, name);
    }
  }
}

/**
 * Adds the modules that reading the files did not find, each below its first importer: those of `require.context` or an
 * alias, the re-exports that webpack does not trim, and a package's other build, such as that for browsers.
 */
function addUnread(files: GraphFile[], modules: Module[]): void {
  const keyOf = (one: Module) => (one.package === null ? one.path : one.id);
  const indexes = new Map<string | number | null, number>();
  const doors = new Map<string | null, Set<number>>();
  files.forEach((file, index) => {
    const key = file.package === null ? file.path : file.module;
    if (!indexes.has(key)) indexes.set(key, index);
    for (const { file: imported } of file.imports) {
      const name = files[imported].package;
      if (name !== null && name !== file.package) doors.set(name, (doors.get(name) ?? new Set()).add(imported));
    }
  });
  const readCount = files.length;
  for (const module of modules) {
    if (module.origin === 'framework' || module.use === 'copied') continue;
    const { path, package: name, id } = module;
    const importer = module.importer === null ? null : modules[module.importer];
    const above = importer ? indexes.get(keyOf(importer)) : undefined;
    const link = (from: number) =>
      files[from].imports.push({ file: indexes.get(keyOf(module)) as number, line: null, isNamespace: false });
    if (indexes.has(keyOf(module))) {
      if (above !== undefined && above >= readCount) link(above);
    } else if (above !== undefined || module.use === 'bundled') {
      indexes.set(keyOf(module), files.length);
      files.push({ path, package: name, copy: null, module: id, isEntry: above === undefined, imports: [] });
      // Whoever imports the package gets its other build, and not only the file that asked first.
      const ways = importer?.package !== name && above !== undefined && above < readCount && doors.get(name);
      for (const from of ways || (above === undefined ? [] : [above])) link(from);
    }
  }
}
