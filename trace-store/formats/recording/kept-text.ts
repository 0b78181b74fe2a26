// What a recording keeps of a command, of a fetched URL and of the tags in `.next/trace`. Any of them may hold a secret,
// and answers get published. So these functions name what is safe, and drop the rest.
//
// The recorder applies them as it writes. The reader applies them too, because earlier releases stored more.
import { safeBundlerText, safeUrl } from '../../base/safe-text.ts';

const HIDDEN = '…';

/** The word after one of these names a script, a task or a program. */
const RUNNER = /^(node|bunx?|tsx|npm|npx|pnpm|yarn|turbo|nx|make|sh|bash|run|exec)$/;
const USUAL_WORD = /^(next|build|dev|start|lint|export|tsc|env|cross-env|timeout|tee|cd|--|&&|\|\|?|;|2>&1)$/;
/** A colon may stand in `build:prod` and an `@` in `next@16`, but together they may be `user:password@host`. */
const NAME = /^(?!-|.*\/\/|.*:.*@)[\p{L}\d_@.:/\\-]+$/u;
/** A longer word with one dash may be an option with its value attached, as in `-pPASSWORD`. */
const OPTION = /^(-[a-zA-Z]|--[a-z][a-z-]*)$/;
/** A word that only ends in `=` may be base64. */
const ASSIGNMENT = /^([A-Z_][A-Z\d_]*|--[a-z][a-z-]*)=[^=]/;

function keptWord(word: string, index: number, words: string[]): string {
  const assigned = ASSIGNMENT.exec(word);
  if (assigned) return `${assigned[1]}=${HIDDEN}`;
  if (OPTION.test(word) || USUAL_WORD.test(word) || RUNNER.test(word)) return word;
  const before = index === 1 ? words[0].replace(/^.*[\\/]|\.(exe|cmd)$/g, '') : words[index - 1];
  return (index === 0 || RUNNER.test(before)) && NAME.test(word) ? word : HIDDEN;
}

/** Keeps the program, the scripts that it runs, and the names of options and variables. */
export const keptCommand = (command: string): string =>
  command
    .split(/\s+/)
    .map(keptWord)
    .filter((word, index, words) => word !== HIDDEN || words[index - 1] !== HIDDEN)
    .join(' ');

/** Keeps the host, or the `$VARIABLE` that stands for it. Webhooks and many APIs have their key in the path. */
export function keptUrl(url: string): string {
  const [, variable, rest] = /^(\$\w+)(.*)/s.exec(url) ?? [];
  return variable ? variable + (rest && `/${HIDDEN}`) : safeUrl(url);
}

/** Tags that name a module or a route of the app, or one of Next.js's own modes. */
const MODULE_TAG = /^(name|request|file|absolutePagePath|updatedModules|layer|compilationName)$/;
const ROUTE_TAG = /^(page|inputPage|trigger)$/;
const MODE_TAG = /^(version|bundler|buildMode|platform|cache|astUsed|type)$/;
/** Tags that hold the path of one request, such as `/reset/TOKEN`. */
const REQUEST_TAG = /^(url|path)$/;
const NUMBER_OR_FLAG = /^(true|false|-?\d{1,13}(\.\d+)?)$/;

const withoutQuery = (path: string): string => path.replace(/[?#].*/s, '');

/** Takes the spans of one `.next/trace` in the file's order, in which a request comes after the route that served it. */
export class NextTagFilter {
  /** The folder names in the routes so far. Only these are kept of a request's path. */
  private readonly routeWords = new Set(['', '_next', 'static', 'api']);

  kept<Span extends { tags?: unknown }>(span: Span): Span {
    const tags = Object.entries(Object(span.tags)).map(([key, value]) => [key, this.keptValue(key, value)]);
    return { ...span, tags: Object.fromEntries(tags.filter(([, value]) => value !== undefined)) };
  }

  private keptValue(key: string, value: unknown): unknown {
    if (typeof value === 'number' || typeof value === 'boolean') return value;
    if (Array.isArray(value)) return value.flatMap((item) => this.keptValue(key, item) ?? []);
    if (typeof value !== 'string') return undefined;
    if (MODULE_TAG.test(key)) return safeBundlerText(value);
    if (ROUTE_TAG.test(key)) return this.keptRoute(value);
    if (REQUEST_TAG.test(key)) return this.keptPath(value);
    return MODE_TAG.test(key) || NUMBER_OR_FLAG.test(value) ? value : undefined;
  }

  private keptRoute(text: string): string {
    const route = withoutQuery(safeBundlerText(text));
    for (const word of route.split('/')) this.routeWords.add(word);
    return route;
  }

  private keptPath(path: string): string {
    const words = withoutQuery(path).split('/');
    return words.map((word) => (this.routeWords.has(word) ? word : HIDDEN)).join('/');
  }
}
