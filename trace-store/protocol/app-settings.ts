// The settings of an app that advice depends on, as the probe found them. Only names, flags and places are kept.
// Paths are relative to the app's folder, with forward slashes. Null means unknown, unless a comment says otherwise.
import type { FoundCache } from './recorded-cache.ts';

/** The resolved `next.config`, under today's option names whatever the recorded version calls them. */
export interface NextConfigSettings {
  /** Such as `next.config.ts`. Null if the app has none. */
  file: string | null;
  /** Null if it is not set. */
  output: 'export' | 'standalone' | null;
  cacheComponents: boolean;
  webpackMemoryOptimizations: boolean;
  workerThreads: boolean;
  /** Next.js's own default for the machine, if the app sets none. */
  cpus: number | null;
  /** Null if it is not set. */
  staticGenerationMaxConcurrency: number | null;
  /** With that version's defaults. */
  optimizePackageImports: string[];
  /** The app's own. */
  serverExternalPackages: string[];
  /** Those that this version keeps out of the server's bundle by itself. */
  builtInServerExternalPackages: string[] | null;
  /** With those that this version transpiles by itself. */
  transpilePackages: string[];
  /** `typescript.ignoreBuildErrors`. */
  ignoreBuildErrors: boolean;
  /** `eslint.ignoreDuringBuilds`. */
  ignoreLintDuringBuilds: boolean;
  /** `compilationMode` is `infer` if the app sets none. */
  reactCompiler: false | { compilationMode: string; rustPort: boolean };
  /** The package that `sassOptions.implementation` names. Null if it is not set. */
  sassImplementation: string | null;
}

/** What decides whether a path that was not prerendered is rendered on request. */
export interface RouteSettings {
  /** App Router: false if the page or a layout above it says so. Null in the Pages Router, and for a route without params. */
  dynamicParams: boolean | null;
  /** App Router: the segment option, `auto` if it is not set. Null in the Pages Router. */
  dynamic: string | null;
  /** Pages Router: what `getStaticPaths` returned. Null without one, and in the App Router. */
  fallback: boolean | 'blocking' | null;
  /** The size of the data that one of its prerendered pages carries for the browser. */
  dataBytes?: number;
}

export interface BabelSettings {
  /** The config file that makes Next.js use Babel. Null if there is none. */
  file: string | null;
  presets: string[] | null;
  plugins: string[] | null;
}

export interface TypeScriptSettings {
  /** The `tsconfig.json` in use. */
  file: string;
  /** With what it inherits through `extends`. */
  skipLibCheck: boolean | null;
}

/** A folder that TypeScript checks only because tsconfig.json includes it: no file outside it imports one inside. */
export interface UnimportedFolder {
  folder: string;
  files: number;
  /** Its share of the text of all checked files, apart from packages' declarations, from 0 to 1. */
  shareOfText: number;
  /** It has a file that may declare something for the whole app, which needs no import. */
  mayDeclareGlobals: boolean;
}

/** The options of `next.config` that ask for source maps. */
export interface SourceMapSettings {
  /** `productionBrowserSourceMaps`. */
  browser: boolean;
  /** `experimental.serverSourceMaps`. */
  server: boolean;
  /** `experimental.turbopackSourceMaps`. Null if it is not set. */
  turbopack: boolean | null;
}

export interface ScannedFiles {
  files: number;
  /** Estimated from a sample where there are thousands of files. */
  bytes: number;
}

export interface ScannedFolder extends ScannedFiles {
  folder: string;
}

/** A line of a style sheet that tells Tailwind 4 where to look for class names. */
export interface TailwindSource {
  /** The style sheet that holds the line. */
  file: string;
  /** From 1. */
  line: number;
  /** The path or pattern as written, without quotes; or `none`, of `source(none)`. */
  argument: string;
  /** `@source not`, which leaves files out. */
  negated: boolean;
  /** What the argument resolves to, up to its first wildcard. Null for `source(none)`. */
  folder: string | null;
  /** The scanned files that the argument covers. Lines can overlap. */
  scanned: ScannedFiles | null;
}

export interface TailwindStyleSheet {
  /** The input of Tailwind's PostCSS plugin. */
  file: string;
  /** Where Tailwind 4 imports its utilities. Null if no such line was found, as in Tailwind 3. */
  importedAt: { file: string; line: number } | null;
  /** The `source(...)` on that line. Null if it has none, so that Tailwind 4 scans the whole project. */
  importSource: TailwindSource | null;
  /** The `@source` lines of the style sheet and of those that it imports. */
  sources: TailwindSource[];
  /** Null if Tailwind never finished with the style sheet. */
  scanned: ScannedFiles | null;
  /** The largest by bytes and by files, up to three levels deep, largest first. A folder counts all below it. */
  folders: ScannedFolder[];
  /** Of the scanned files. Recordings of earlier releases do not have it. */
  largestFile?: { file: string; bytes: number };
}

export interface TailwindSettings {
  version: string | null;
  /** Tailwind 3's `tailwind.config.js`. */
  configFile: string | null;
  styleSheets: TailwindStyleSheet[];
}

export interface AppSettings {
  config: NextConfigSettings | null;
  /** By route, as `prerender` spans name it. A route is absent if its page data was not collected. */
  routes: Record<string, RouteSettings>;
  /** By loader, as `loader` spans name it. `namedInConfig`: the app's own `next.config` has a rule for it. */
  loaders: Record<string, { namedInConfig: boolean }>;
  /** The Sass compiler that was loaded. Null if none was seen. */
  sassCompiler: 'sass' | 'sass-embedded' | null;
  babel: BabelSettings | null;
  typeScript: TypeScriptSettings | null;
  /** The largest, none inside another. */
  unimportedFolders: UnimportedFolder[];
  sourceMaps: SourceMapSettings | null;
  /** Null if Tailwind was not seen to run. */
  tailwind: TailwindSettings | null;
  /** Empty if the bundler was not seen to look for one. */
  caches: FoundCache[];
}

export const UNKNOWN_SETTINGS: AppSettings = {
  config: null,
  routes: {},
  loaders: {},
  sassCompiler: null,
  babel: null,
  typeScript: null,
  unimportedFolders: [],
  sourceMaps: null,
  tailwind: null,
  caches: [],
};
