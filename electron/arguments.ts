import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * The traces named in Electron's `argv`, as absolute paths or `-`. Switches are Chromium's. A stock Electron
 * (`electron . FILE`) has the app itself as its first plain argument; a packaged one does not.
 */
export function filesIn(argv: string[], { stockElectron, cwd }: { stockElectron: boolean; cwd: string }): string[] {
  const given = argv.slice(1);
  const switchesEnd = given.includes('--') ? given.indexOf('--') : given.length;
  return given
    .filter((argument, at) => at > switchesEnd || argument === '-' || !argument.startsWith('-'))
    .slice(stockElectron ? 1 : 0)
    .filter((argument) => argument !== '')
    .map((argument) => (argument === '-' ? argument : resolve(cwd, pathOf(argument))));
}

/** Linux file managers pass addresses. */
function pathOf(argument: string): string {
  try {
    return argument.startsWith('file://') ? fileURLToPath(argument) : argument;
  } catch {
    return argument;
  }
}
