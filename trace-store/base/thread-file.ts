import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

/** A helping thread's bundle beside this one's, if there is one and a core to run it on. */
export function threadFile(name: string): string | null {
  const file = join(__dirname, `${name}.cjs`);
  return availableParallelism() > 1 && existsSync(file) ? file : null;
}
