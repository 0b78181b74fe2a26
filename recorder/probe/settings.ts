// The settings that advice depends on: next.config's options, and how Babel, TypeScript and Sass are set up.
// Each is picked by name, so that nothing else of a config can reach a recording.
import { existsSync, readFileSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { packageOf } from './frames.ts';
import { pid, report } from './log.ts';
import { type Foreign, onResult, type Patch, unlessItFails } from './patches.ts';
import type { BuildEventFields, NextConfigSettings } from './words.ts';

/** In the order in which Next.js looks for them. */
const BABEL_FILES = [
  ...['', '.json', '.js', '.mjs', '.cjs'].map((extension) => `.babelrc${extension}`),
  ...['.js', '.json', '.mjs', '.cjs'].map((extension) => `babel.config${extension}`),
];

const reportSettings = (settings: Omit<BuildEventFields<'settings'>, 'pid'>) =>
  report('settings', { pid, ...settings });

const namesIn = (list: unknown): string[] =>
  Array.isArray(list) ? list.filter((name) => typeof name === 'string') : [];
const countOrNull = (value: unknown): number | null =>
  Number.isSafeInteger(value) ? Math.max(0, Number(value)) : null;
/** A config may give a package's name, or the path that `require.resolve` made of it. */
const moduleName = (request: string): string =>
  isAbsolute(request) ? (packageOf(request) ?? basename(request)) : request;

/** One of Next.js's own lists of packages, which is JSON with comments from version 16. */
function builtInList(nextFolder: string, name: string): string[] | null {
  const file = ['json', 'jsonc'].map((extension) => join(nextFolder, `dist/lib/${name}.${extension}`)).find(existsSync);
  if (!file) return null;
  const text = readFileSync(file, 'utf8').replace(/\/\/.*/g, '');
  return Array.from(text.matchAll(/"([^"]+)"/g), (match) => match[1]);
}

function sassImplementationOf(implementation: Foreign): string | null {
  if (typeof implementation === 'string') return moduleName(implementation);
  // The config has loaded the compiler itself, which begins its `info` with its name.
  return /^[\w-]+/.exec(implementation?.info ?? '')?.[0].replace('dart-sass', 'sass') ?? null;
}

function configSettings(config: Foreign, nextFolder: string): NextConfigSettings {
  const experimental = config.experimental ?? {};
  const compiler = config.reactCompiler ?? experimental.reactCompiler;
  return {
    file: typeof config.configFile === 'string' ? config.configFile : null,
    output: config.output === 'export' || config.output === 'standalone' ? config.output : null,
    cacheComponents: Boolean(config.cacheComponents || experimental.cacheComponents || experimental.dynamicIO),
    webpackMemoryOptimizations: Boolean(experimental.webpackMemoryOptimizations),
    workerThreads: Boolean(experimental.workerThreads),
    cpus: countOrNull(experimental.cpus),
    staticGenerationMaxConcurrency: countOrNull(experimental.staticGenerationMaxConcurrency),
    optimizePackageImports: namesIn(experimental.optimizePackageImports),
    serverExternalPackages: [
      ...new Set([config.serverExternalPackages, experimental.serverComponentsExternalPackages].flatMap(namesIn)),
    ],
    builtInServerExternalPackages: builtInList(nextFolder, 'server-external-packages'),
    transpilePackages: [config.transpilePackages, builtInList(nextFolder, 'default-transpiled-packages')].flatMap(
      namesIn,
    ),
    ignoreBuildErrors: Boolean(config.typescript?.ignoreBuildErrors),
    ignoreLintDuringBuilds: Boolean(config.eslint?.ignoreDuringBuilds),
    reactCompiler: compiler
      ? {
          compilationMode: String(compiler.compilationMode ?? 'infer'),
          rustPort: Boolean(experimental.turbopackRustReactCompiler),
        }
      : false,
    sassImplementation: sassImplementationOf(config.sassOptions?.implementation),
  };
}

/** Turbopack looks for the file in Rust, and with a warm cache Babel does not run, so the probe looks for itself. */
function babelFileOf({ experimental }: Foreign, appFolder: string): string | null {
  const isIgnored = process.env.TURBOPACK
    ? experimental?.turbopackUseBuiltinBabel === false
    : experimental?.forceSwcTransforms;
  return isIgnored ? null : (BABEL_FILES.map((name) => join(appFolder, name)).find(existsSync) ?? null);
}

/** `config` is as Next.js has resolved it. */
export function reportConfig(config: Foreign, appFolder: string, nextFolder: string): void {
  const babel = { file: babelFileOf(config, appFolder), presets: null, plugins: null };
  const { serverSourceMaps, turbopackSourceMaps } = config.experimental ?? {};
  const sourceMaps = {
    browser: Boolean(config.productionBrowserSourceMaps),
    server: Boolean(serverSourceMaps),
    turbopack: typeof turbopackSourceMaps === 'boolean' ? turbopackSourceMaps : null,
  };
  reportSettings({ config: unlessItFails(() => configSettings(config, nextFolder)), babel, sourceMaps });
}

/** An entry is a name or a function, alone or in a list with its options. */
function babelNames(entries: unknown): string[] {
  const requests = (Array.isArray(entries) ? entries : []).map((entry) => (Array.isArray(entry) ? entry[0] : entry));
  return requests.map((request) => (typeof request === 'string' ? moduleName(request) : '(unnamed)'));
}

const readingBabelConfig = onResult((config, [file]) => {
  if (typeof config !== 'object' || typeof file !== 'string') return;
  reportSettings({ babel: { file, presets: babelNames(config?.presets), plugins: babelNames(config?.plugins) } });
});

function reportTypeScript(file: unknown, options: Foreign): void {
  if (typeof file !== 'string') return;
  reportSettings({ typeScript: { file: resolve(file), skipLibCheck: options ? Boolean(options.skipLibCheck) : null } });
}

export const SETTINGS_PATCHES: Patch[] = [
  { file: /\/next\/dist\/build\/babel\/loader\/get-config\.js$/, wrap: { getCustomBabelConfig: readingBabelConfig } },
  {
    file: /\/next\/dist\/lib\/typescript\/getTypeScriptConfiguration\.js$/,
    wrap: { getTypeScriptConfiguration: onResult((parsed, [, file]) => reportTypeScript(file, parsed?.options)) },
  },
  {
    file: /\/next\/dist\/lib\/typescript\/runTypeScriptCli\.js$/,
    wrap: {
      getTypeScriptConfigurationCli: onResult((shown, [request]) =>
        reportTypeScript(request?.tsConfigPath, shown?.compilerOptions),
      ),
    },
  },
  { file: /\/sass\/sass\.dart\.js$/, onLoad: () => reportSettings({ sassCompiler: 'sass' }) },
  { file: /\/sass-embedded\/dist\/lib\/index\.js$/, onLoad: () => reportSettings({ sassCompiler: 'sass-embedded' }) },
];
