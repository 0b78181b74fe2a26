import { execFileSync } from 'node:child_process';
import { root } from './set-up.mjs';

export const BYTECODE_FILE = `dist/command.${process.platform}-${process.arch}.bytecode`;

/** Writes the bytecode that cli/start.ts runs. It must follow every change to the command's bundle. */
export function saveBytecode() {
  const env = { ...process.env, NODE_OPTIONS: '', SPANSCOPE_SAVE_BYTECODE: '1', SPANSCOPE_NO_CACHE: '1' };
  const args = ['dist/spanscope.cjs', 'query', 'dist/sample/build-16.5.bin.gz', '--sort', 'value', '--json'];
  execFileSync(process.execPath, args, { cwd: root, env, stdio: ['ignore', 'ignore', 'inherit'] });
}
