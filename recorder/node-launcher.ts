// The script named `node` that goes first on the command's PATH. It finds the Node that would have run without it, and
// becomes that process, with the probe's option added. `probe/way-in.ts` says why the probe comes in this way.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER_PREFIX, LAUNCHER_FOLDER, PROBE_FILE } from './probe/files.ts';
import { PERMISSION_OPTIONS, requireOption } from './probe/way-in.ts';

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/**
 * Debian's `sh` drops variables with names such as `INPUT_API-KEY`, and bash passes them on. With `-p`, bash runs none
 * of the user's start-up code.
 */
const shell = (): string => (existsSync('/bin/bash') ? '/bin/bash -p' : '/bin/sh');

/** `usualNode` is for a caller that names this script by its path, and has no Node on its PATH. */
export const launcherScript = (probeFolder: string, usualNode: string): string => `#!${shell()}
# Written by spanscope record. It runs the next Node on the PATH, with Spanscope's probe loaded.
spanscope_option=${quoted(requireOption(probeFolder))}
spanscope_node=
spanscope_other_folders=
spanscope_rest=$PATH:
while [ -n "$spanscope_rest" ]; do
  spanscope_folder=\${spanscope_rest%%:*}
  spanscope_rest=\${spanscope_rest#*:}
  case $spanscope_folder in */${FOLDER_PREFIX}*/${LAUNCHER_FOLDER}) continue ;; esac
  spanscope_other_folders=$spanscope_other_folders:$spanscope_folder
  spanscope_file=\${spanscope_folder:-.}/node
  if [ -z "$spanscope_node" ] && [ -f "$spanscope_file" ] && [ -x "$spanscope_file" ]; then
    spanscope_node=$spanscope_file
  fi
done
[ -n "$spanscope_node" ] || spanscope_node=${quoted(usualNode)}

# A version manager's "node" may search the PATH too, and so come back here. It must not find this script again.
if [ "$1" = "$spanscope_option" ]; then
  PATH=\${spanscope_other_folders#:}
  exec "$spanscope_node" "$@"
fi

# Node's permission model would refuse to read the probe.
case " $* $NODE_OPTIONS " in
  ${PERMISSION_OPTIONS.map((option) => `*" ${option} "*`).join(' | ')}) exec "$spanscope_node" "$@" ;;
esac
[ -r ${quoted(join(probeFolder, PROBE_FILE))} ] || exec "$spanscope_node" "$@"
exec "$spanscope_node" "$spanscope_option" "$@"
`;
