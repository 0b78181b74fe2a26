// Each PostCSS plugin with its input.
import { inputArguments } from './loaders.ts';
import { safely } from './log.ts';
import { type Call, type Foreign, fileThatDeclares, type Patch } from './patches.ts';
import { watchTailwind } from './tailwind.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from './words.ts';
import { begin, currentWork, end, followedBy, switchTo, timed, type Work } from './work.ts';

const SHORTEST_PLUGIN_US = 500;

/** By a function's text, since a plugin makes its functions anew for each use. */
const files = new Map<string, string | undefined>();

function beginPlugin(run: Foreign, plugin: Foreign, fn: Call, isUnfollowed = false): Work {
  const text = String(fn);
  if (!files.has(text)) files.set(text, fileThatDeclares(fn));
  const ownName: string | undefined = plugin.postcssPlugin ?? (plugin.name || undefined);
  const name = files.get(text) ?? ownName ?? 'unnamed plugin';
  const args = { ...inputArguments(run.result?.opts?.from), [BUILD_ARGUMENT.plugin]: ownName };
  return begin(BUILD_CATEGORY.postcssPlugin, name, { args, shortestUs: SHORTEST_PLUGIN_US, isUnfollowed });
}

/** Tailwind, for one, runs plugins of its own, which are part of it. */
const isInPlugin = (): boolean => currentWork()?.category === BUILD_CATEGORY.postcssPlugin;

/** The calls of a plugin's visitors, one for each rule or declaration, are one piece of work. */
function timeVisitors(run: Foreign, visiting: Map<object, Work>): void {
  const timedVisitor = (plugin: object, visitor: Call): Call =>
    function (...args) {
      const caller = currentWork();
      safely(() => {
        if (!visiting.has(plugin)) visiting.set(plugin, beginPlugin(run, plugin, visitor, true));
        switchTo(visiting.get(plugin) ?? null, true);
      });
      try {
        return visitor.apply(this, args);
      } finally {
        safely(() => switchTo(caller, true));
      }
    };
  const timedLast = (plugin: object, onceExit: Call): Call =>
    function (...args) {
      return timed(
        () => beginPlugin(run, plugin, onceExit),
        () => onceExit.apply(this, args),
      );
    };
  for (const [event, listeners] of Object.entries<[object, Call][]>(run.listeners)) {
    for (const listener of listeners) listener[1] = (event === 'OnceExit' ? timedLast : timedVisitor)(...listener);
  }
}

function timePlugins(LazyResult: Call): Call {
  const { prototype } = LazyResult;
  const { runOnRoot, prepareVisitors, runAsync } = prototype;
  if (!runOnRoot || !prepareVisitors || !runAsync) return LazyResult;
  const visitingByRun = new WeakMap<object, Map<object, Work>>();
  prototype.runOnRoot = function (plugin: Foreign) {
    const fn = typeof plugin === 'function' ? plugin : plugin?.Once;
    return timed(
      () => (typeof fn === 'function' && !isInPlugin() ? beginPlugin(this, plugin, fn) : null),
      () => runOnRoot.call(this, plugin),
    );
  };
  prototype.prepareVisitors = function () {
    prepareVisitors.call(this);
    const visiting = visitingByRun.get(this);
    if (visiting) safely(() => timeVisitors(this, visiting));
  };
  prototype.runAsync = function () {
    if (isInPlugin()) return runAsync.call(this);
    const visiting = new Map<object, Work>();
    visitingByRun.set(this, visiting);
    const reportTailwind = safely(() => watchTailwind(this));
    return followedBy(
      () => runAsync.call(this),
      () => {
        visiting.forEach(end);
        reportTailwind?.();
      },
    );
  };
  return LazyResult;
}

/** For Turbopack, PostCSS is bundled into a chunk. */
export const POSTCSS_PATCH: Patch = {
  file: /\/postcss\/lib\/lazy-result\.js$|(?<!\/server)\/chunks\/[^/]*\.js$/,
  wrap: { LazyResult: timePlugins },
  after: { LazyResult: /\bLazyResult\.default = LazyResult\b/ },
};
