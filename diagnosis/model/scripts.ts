// The programs that a build runs before and after Next.js, such as a `prebuild` script.
import { largest } from '../../trace-store/base/lists.ts';
import { type BuildProcess, PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import { lengthUs } from '../periods.ts';
import type { Script } from './build.ts';

/** These only start another program. */
const LAUNCHERS = /^(sh|bash|dash|zsh|cmd|env|cross-env|dotenv|npm|npx|pnpm|yarn|bun|turbo|nx|node|run-[sp])$/;

export const isNextItself = (role: string): boolean => role === PROCESS_ROLE.next || role === PROCESS_ROLE.devServer;

/** Next.js and all that it started. */
export function processesOfNext(processes: BuildProcess[]): Set<number | null> {
  const ofNext = new Set<number | null>();
  for (const { id, parent, role } of processes) if (isNextItself(role) || ofNext.has(parent)) ofNext.add(id);
  return ofNext;
}

/** By the index of each process that neither leads to Next.js nor comes from it, and whose parent does lead to it. */
export function scriptsOf(processes: BuildProcess[]): Map<number, Script> {
  const leadsToNext = new Set<number | null>();
  for (const { id, parent, role } of [...processes].reverse()) {
    if (isNextItself(role) || leadsToNext.has(id)) leadsToNext.add(id).add(parent);
  }
  const isOfNext = processesOfNext(processes);
  const treeOf = new Map<number | null, BuildProcess[]>();
  const trees: BuildProcess[][] = [];
  for (const process of leadsToNext.size > 0 ? processes : []) {
    const { id, parent } = process;
    if (isOfNext.has(id) || leadsToNext.has(id)) continue;
    const tree = treeOf.get(parent) ?? [];
    if (tree.push(process) === 1) trees.push(tree);
    treeOf.set(id, tree);
  }
  return new Map(
    trees.map((tree) => {
      const programs = tree.filter(({ role, mainFile }) => mainFile || !LAUNCHERS.test(role));
      // A runner such as tsx lives a little longer than the user's file that it starts.
      const weightOf = (process: BuildProcess) => lengthUs(process) * (process.mainFile ? 2 : 1);
      const { script, mainFile, role } = largest(programs, weightOf) ?? tree[0];
      const processes = tree.map(({ id }) => id);
      return [tree[0].id, { name: script, program: mainFile ?? role, isOwn: mainFile !== null, processes }];
    }),
  );
}
