// What to call a process, from its command line. Nothing else of a command line is kept: it may hold secrets.
import { PROCESS_ROLE, UNKNOWN_ROLE } from './probe/words.ts';

const ROLE_OF_SCRIPT: [RegExp, string][] = [
  [/\/next(-build)?$/, PROCESS_ROLE.next],
  [/\/next\/dist\/server\/lib\/start-server\.js$/, PROCESS_ROLE.devServer],
  [/\/next\/dist\/.*\/(processChild|worker-process-child)\.js$/, PROCESS_ROLE.worker],
  [/\/next\/dist\/telemetry\//, 'telemetry'],
  [/\/pool_entry[^/]*$|\/\.next\/(.*\/)?(postcss|webpack-loaders|transform)\.js$/, PROCESS_ROLE.loader],
  // Next.js 16.2 names them by a hash.
  [/\/build\/[0-9a-f]{16}\.js$/, PROCESS_ROLE.loader],
  [/\/(tsc|tsgo)(\.js|\.exe)?$/, PROCESS_ROLE.typeChecker],
];

/** Node's options that take the next word as their value. */
const TAKES_VALUE = /^(-r|--require|--import|--loader|--experimental-loader|-C|--conditions|--env-file)$/;
const LOOKS_LIKE_SCRIPT = /\.[cm]?[jt]s$|[\\/]\.?bin[\\/]/;
const RUNS_TEXT = /^(-e|-p|-pe|--eval|--print)(=|$)/;

const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1).replace(/\.(exe|cmd)$/i, '');

function scriptIn(args: string[]): string | undefined {
  const script = args.find((word, at) => {
    const before = args[at - 1] ?? '';
    // After an option that is not known here, a word may be its value, unless it looks like a script.
    const mayBeValue = /^-[^=]*$/.test(before) && !LOOKS_LIKE_SCRIPT.test(word);
    return RUNS_TEXT.test(word) || (!word.startsWith('-') && !TAKES_VALUE.test(before) && !mayBeValue);
  });
  return RUNS_TEXT.test(script ?? '') ? undefined : script;
}

export function roleOf([program = '', ...args]: string[]): string {
  // A process that has set its title, as npm and Next.js do, shows that in place of its command line.
  if (/^next-server\b/.test(program)) return PROCESS_ROLE.devServer;
  // A path may have spaces in it, and a title may have arguments.
  const [firstWord] = program.split(' ');
  const path = (/[\\/]/.test(firstWord) ? program.split(' -')[0] : firstWord).replaceAll('\\', '/');
  const isNode = /^node(js)?$/.test(baseName(path));
  const script = `/${(isNode && scriptIn(args)?.replaceAll('\\', '/')) || path}`;
  const known = ROLE_OF_SCRIPT.find(([pattern]) => pattern.test(script))?.[1];
  return known ?? (baseName(script).replace(/^(npm|npx|pnpm|yarn)\b.*/, '$1') || UNKNOWN_ROLE);
}
