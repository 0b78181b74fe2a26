// Recordings of whole builds, written by hand.
import { doubles, FILE_HEADER, FRAME, frame, json, packedFrame } from '../../recording/frames.ts';

export const MONOTONIC_US = 7e9;
const ABOUT = {
  platform: 'linux',
  command: 'next build',
  folder: '/home/dev/web',
  monotonicUs: MONOTONIC_US,
  probe: true,
  cores: 2,
  memoryBytes: 8e9,
};

const lines = (values) => Buffer.from(values.map((value) => `${JSON.stringify(value)}\n`).join(''));

export const wholeRecording = (about, ...frames) =>
  Buffer.concat([Buffer.from(FILE_HEADER), frame(FRAME.about, json({ ...ABOUT, ...about })), ...frames]);

/** Each is `[type, at, fields]`. */
export const events = (...rows) =>
  packedFrame(FRAME.events, lines(rows.map(([type, at, fields]) => ({ type, at, ...fields }))));

/** Each is `[pid, resident bytes, CPU time]`. */
export function look(at, ...processes) {
  const total = processes.reduce((sum, [, bytes]) => sum + bytes, 0);
  return Buffer.concat([events(['look', at, { processes }]), frame(FRAME.sample, doubles(at, total, 0))]);
}

/** Each is `[id, parentId, name, from, to]`. */
export function nextTrace(...rows) {
  const spans = rows.map(([id, parentId, name, from, to]) => ({
    ...{ name, id, parentId, traceId: 'a', tags: {} },
    ...{ timestamp: MONOTONIC_US + from, duration: to - from, startTime: 1.8e12 + from / 1000 },
  }));
  return packedFrame(FRAME.nextTrace, lines([spans]));
}

export const end = (at, status = 0, signal = null) => frame(FRAME.end, json({ status, signal, at }));
