// What Turbopack's name for a module says: `[project]/node_modules/a/index.js [app-rsc] (ecmascript) <locals>`.
import { OWN_PACKAGE } from '../../protocol/index.ts';

export const MODULE_PREFIX = '[project]/';

/** A query, a layer, modifiers, inner assets or a part. A bracket that more of a path follows is in a file's name. */
const AFTER_PATH = /\?| [{<]| \[[^[\]]*\](?= |$)| \([^()]*(?:\(|\)(?= |$))/;
const MODULES_FOLDER = '/node_modules/';
/** A folder of pnpm's store, above the package itself: `.pnpm/@scope+name@1.0.0_peer@2.0.0`. */
const PNPM_FOLDER = /^\.pnpm\/(@?[^@/]+)@/;

/** The file, so that all the layers and parts of one module are one row. */
export function pathOfModule(name: string): string {
  const end = name.search(AFTER_PATH);
  return end < 0 ? name : name.slice(0, end);
}

export function packageOfPath(path: string): string {
  const folder = path.lastIndexOf(MODULES_FOLDER);
  if (folder < 0) return OWN_PACKAGE;
  const rest = path.slice(folder + MODULES_FOLDER.length);
  const stored = rest[0] === '.' && PNPM_FOLDER.exec(rest);
  if (stored) return stored[1].replace('+', '/');
  const end = rest.indexOf('/', rest[0] === '@' ? rest.indexOf('/') + 1 : 0);
  return (end < 0 ? rest : rest.slice(0, end)) || OWN_PACKAGE;
}
