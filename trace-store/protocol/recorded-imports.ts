// Which file of an app imports which, as `record` read it from the files when the command had ended.

export interface RecordedImports {
  /**
   * Paths from the app's folder. An import by name leads through a barrel file without side effects straight to the file
   * that has the name. So such a barrel is listed for its own code, and once more for its re-exports if any file takes all.
   */
  files: string[];
  /** So many of the first files are those that Next.js itself imports: pages, layouts and the like. */
  entryCount: number;
  /** `isNamespace` is for an `import *` that is used as a whole. */
  imports: [importer: number, imported: number, line: number, isNamespace: boolean][];
  /** Each installed copy. `needsReact` says that its package.json asks for React or Next.js. */
  packages: { folder: string; version: string | null; needsReact: boolean }[];
}
