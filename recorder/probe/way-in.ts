// How the probe gets into a Node process, for the recorder and for the probe itself, which passes itself on.
//
// NODE_OPTIONS would be the obvious way, but it is the user's: once it is set, `--env-file` and `${NODE_OPTIONS:-…}` no
// longer set it, and scripts copy it into files and containers where no probe exists. So the probe is an option on
// Node's command line, which a script named `node` at the front of the PATH adds. See `recorder/node-launcher.ts`.
import { delimiter, join } from 'node:path';
import { FOLDER_PREFIX, LAUNCHER_FOLDER, PROBE_FILE } from './files.ts';

export const requireOption = (probeFolder: string): string => `--require=${join(probeFolder, PROBE_FILE)}`;

/** Node's permission model would refuse to read the probe, and end the process. */
export const PERMISSION_OPTIONS = ['--permission', '--experimental-permission'];

/** The name of the variable that carries the probe, and how to change its value. */
export interface Carrier {
  variable: string;
  withProbe(value: string | undefined): string | undefined;
}

function launcherOnPath(probeFolder: string): Carrier {
  const launcher = join(probeFolder, LAUNCHER_FOLDER);
  return {
    variable: 'PATH',
    withProbe(path) {
      const folders = path?.split(delimiter);
      // A recorded command may itself record, and then the launcher of that inner recording stays in front.
      if (!folders || folders[0].includes(FOLDER_PREFIX)) return path;
      return [launcher, ...folders.filter((folder) => folder !== launcher)].join(delimiter);
    },
  };
}

/**
 * On Windows the launcher would have to be a batch file. Native programs such as Turbopack never run one, and `cmd`
 * changes the arguments that pass through it. That leaves only NODE_OPTIONS.
 */
function nodeOptions(probeFolder: string): Carrier {
  // Inside quotes, a backslash would be an escape.
  const option = `--require="${join(probeFolder, PROBE_FILE).replaceAll('\\', '/')}"`;
  return {
    variable: 'NODE_OPTIONS',
    // Of several `--require` options, Next.js 15 hands only the last to its workers, and that must be the user's.
    withProbe: (options = '') => `${option} ${options.replace(option, '').trim()}`.trim(),
  };
}

export const carrierOf = (probeFolder: string, platform = process.platform): Carrier =>
  platform === 'win32' ? nodeOptions(probeFolder) : launcherOnPath(probeFolder);

/**
 * The arguments for a program, with the probe's option if the program is Node named by a path, which passes the
 * launcher by. `userOptions` is the NODE_OPTIONS that it will get.
 */
export function withProbeOption(probeFolder: string, program: string, args: string[], userOptions = ''): string[] {
  const isNodeByPath = process.platform !== 'win32' && (/\/node(js)?$/.test(program) || program === process.execPath);
  const hasProbe = args[0]?.startsWith('--require=') && args[0].includes(FOLDER_PREFIX);
  const isRestricted = [...args, ...userOptions.split(' ')].some((word) => PERMISSION_OPTIONS.includes(word));
  return isNodeByPath && !hasProbe && !isRestricted ? [requireOption(probeFolder), ...args] : args;
}
