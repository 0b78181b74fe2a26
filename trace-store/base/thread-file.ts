import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

/** The path of a helper thread's bundle. Null if it was not built, or the machine has only one core. */
export function threadFile(name: string): string | null {
  const file = join(__dirname, `${name}.cjs`);
  return availableParallelism() > 1 && existsSync(file) ? file : null;
}
