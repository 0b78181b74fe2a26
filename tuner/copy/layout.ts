// Which of the user's folders a build can need.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { jsonOf } from '../edits/json.ts';
import { originalText } from '../edits/variant.ts';

const WORKSPACE_FILES = ['.git', 'pnpm-workspace.yaml', 'lerna.json', 'nx.json', 'rush.json'];
const LOCKFILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb'];
/** Node looks for packages in every folder above, and Next.js takes the outermost lockfile for the workspace's root. */
const USED_FROM_ABOVE = ['node_modules', 'package.json', '.npmrc', '.browserslistrc', ...LOCKFILES];

const foldersFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [] : [folder, ...foldersFrom(dirname(folder))];

const isWorkspace = (folder: string): boolean =>
  WORKSPACE_FILES.some((file) => existsSync(join(folder, file))) ||
  'workspaces' in jsonOf(originalText(join(folder, 'package.json')));

/** The repository or workspace around the folder, or else the folder itself. */
export function workspaceOf(folder: string): string {
  const folders = foldersFrom(folder);
  const belowHome = folders.includes(homedir()) ? folders.slice(0, folders.indexOf(homedir())) : folders;
  const repository = belowHome.findIndex((one) => existsSync(join(one, '.git')));
  return (repository < 0 ? belowHome : belowHome.slice(0, repository + 1)).findLast(isWorkspace) ?? folder;
}

/** The workspace, and what a build in it can use of the folders above. */
export const pathsToCopy = (workspace: string): string[] => [
  workspace,
  ...foldersFrom(dirname(workspace))
    .flatMap((folder) => USED_FROM_ABOVE.map((name) => join(folder, name)))
    .filter((path) => existsSync(path)),
];

const hasLockfile = (folder: string): boolean => LOCKFILES.some((file) => existsSync(join(folder, file)));

/** Whether the folder installs its own packages, although a folder above it has a lockfile too. */
export const isBelowStrayLockfile = (folder: string): boolean =>
  hasLockfile(folder) && foldersFrom(dirname(folder)).some(hasLockfile);
