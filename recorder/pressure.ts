// The operating system's memory pressure, 0 to 100, from the sources that Turbopack uses. Null where it cannot be read.
import { freemem, totalmem } from 'node:os';
import { outputOf, textOf } from './system.ts';

const percent = (value: number): number | null =>
  Number.isFinite(value) ? Math.min(100, Math.max(0, Math.round(value))) : null;

const numberIn = (text: string | null, pattern: RegExp): number => Number(pattern.exec(text ?? '')?.[1]);

export function linuxPressure(read: (path: string) => string | null): number | null {
  const stalled = percent(numberIn(read('/proc/pressure/memory'), /^some .*\bavg10=([\d.]+)/m));
  if (stalled !== null) return stalled;
  const memory = read('/proc/meminfo');
  return percent(100 - (100 * numberIn(memory, /^MemAvailable:\s*(\d+)/m)) / numberIn(memory, /^MemTotal:\s*(\d+)/m));
}

/** From what `sysctl -n kern.memorystatus_level` prints: the percentage of memory that is free. */
export const macPressure = (level: string | null): number | null => percent(100 - numberIn(level, /^\s*(\d+)\s*$/));

/** `dwMemoryLoad`, from the two other fields of `GlobalMemoryStatusEx` that Node passes on. Windows rounds it down. */
export const windowsPressure = (availableBytes: number, totalBytes: number): number | null =>
  percent(Math.floor((100 * (totalBytes - availableBytes)) / totalBytes));

export async function readPressure(): Promise<number | null> {
  if (process.platform === 'win32') return windowsPressure(freemem(), totalmem());
  if (process.platform !== 'darwin') return linuxPressure(textOf);
  return macPressure(await outputOf('/usr/sbin/sysctl', ['-n', 'kern.memorystatus_level']));
}
