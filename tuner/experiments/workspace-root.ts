// A lockfile in a folder above the app makes Next.js take that folder for the root, and look at all that is in it.
import { isNextAtLeast } from '../../diagnosis/index.ts';
import { isBelowStrayLockfile } from '../copy/layout.ts';
import { mayHaveOption, setOption } from '../edits/next-config.ts';
import { type App, configPathOf, packageJsonOf, withConfig } from '../edits/steps.ts';
import type { Proposer } from './experiment.ts';

/** Turbopack follows it too. */
const OPTION = 'outputFileTracingRoot';
/** A recording does not show what the wider root costs, so this comes after the changes that have evidence. */
const PROMISE = 0.02;

/** Next.js runs a `next.config.ts` as CommonJS. */
function ownFolderIn(configPath: string, app: App): string {
  const isModule = /\.m[jt]s$/.test(configPath) || (configPath.endsWith('.js') && packageJsonOf(app).type === 'module');
  return isModule ? 'import.meta.dirname' : '__dirname';
}

export const workspaceRoot: Proposer = ({ build, app }) => {
  const config = app.variant.read(configPathOf(app) ?? '');
  const isChosen = config !== null && (mayHaveOption(config, OPTION) || /\broot\s*[:,}]/.test(config));
  const usesFilesAbove = build.modules.some(({ path }) => path.startsWith('../'));
  if (!isNextAtLeast(build, 15, 5) || !isBelowStrayLockfile(app.folder) || isChosen || usesFilesAbove) return [];
  return [
    {
      name: 'workspace-root',
      advice: `Set ${OPTION} in next.config to the app's own folder.`,
      promise: PROMISE,
      givesUp: build.settings.config?.output === 'standalone' ? 'server.js moves within .next/standalone' : null,
      onlyIf: "the server reads no file above the app's folder",
      rewritesStyles: true,
      edit: (edited) =>
        withConfig(edited, (text, path) => setOption(text, OPTION, { expression: ownFolderIn(path, edited) })),
    },
  ];
};
