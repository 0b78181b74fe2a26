import { totalmem } from 'node:os';

const SHARE_OF_MACHINE = 0.8;
/** Electron keeps all of a process's buffers in one pool, which may be as small as 8 GiB. */
const ELECTRON_CAP = 7.5 * 2 ** 30;

let machineLimit: number | undefined;

/** The resident bytes that this process may take. */
export function memoryLimit(): number {
  const chosen = Number(process.env.SPANSCOPE_MEMORY_MB);
  if (chosen > 0) return chosen * 1e6;
  machineLimit ??= Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY) * SHARE_OF_MACHINE;
  return process.versions.electron ? Math.min(machineLimit, ELECTRON_CAP) : machineLimit;
}
