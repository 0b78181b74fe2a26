// The files in the folder through which the probe reports to the recorder. The probe itself lies there too, so its path
// in NODE_OPTIONS is all that a task runner has to pass on.
export const PROBE_FILE = 'probe.cjs';
/** Exists only while a recorder runs, and holds the rest. */
export const REPORTS_FOLDER = 'reports';
/** The recorder's pid, and its monotonic clock at the command's start. */
export const OWNER_FILE = 'owner';
/** Every process appends its events, a line each. */
export const LOG_FILE = 'log';
/** Each thread writes the work that it enters over the start of a file of its own. */
export const doingFile = (pid: number, thread: number): string => `doing-${pid}-${thread}`;
export const DOING_FILE = /^doing-(\d+)-(\d+)$/;

export const monotonicUs = (): number => Number(process.hrtime.bigint() / 1000n);

/** As NODE_OPTIONS takes it. Inside quotes a backslash would escape, so Windows paths get forward slashes. */
export function preloadOption(probePath: string): string {
  const path = process.platform === 'win32' ? probePath.replaceAll('\\', '/') : probePath;
  return `--require=${/[\s"\\]/.test(path) ? JSON.stringify(path) : path}`;
}

/** Ours goes first: of several `--require`s, Next.js 15 hands only the last to its workers, and that must be the user's. */
export const withPreloadFirst = (options: string | undefined, preload: string): string =>
  `${preload} ${(options ?? '').replace(preload, '').trim()}`.trim();

/**
 * A script such as `NODE_OPTIONS=--max-old-space-size=8192 next build` would drop the probe, from just those builds that
 * are short of memory. So in a command line for a POSIX shell, a quoted option is put before the value that is assigned.
 */
export function withPreloadInScript(words: string[], preload: string): string[] {
  const script = words[words.length - 1];
  const isShell = /(^|\/)(ba|da|z)?sh$/.test(words[0]) && words[words.length - 2] === '-c';
  if (!isShell || /\$\{?NODE_OPTIONS|[\\`#]|<</.test(script) || preload.includes("'")) return words;
  const added = script.replace(/'[^']*'|"[^"]*"|(?<=^|[\s;&(])NODE_OPTIONS=/g, (found) =>
    found === 'NODE_OPTIONS=' ? `${found}'${preload} '` : found,
  );
  return [...words.slice(0, -1), added];
}
