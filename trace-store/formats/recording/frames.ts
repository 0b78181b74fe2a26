// The bytes of a recording, for its writer and its reader. docs/internals/recorder.md describes them. They never change
// within a version, though a reader passes over kinds of frame, and fields at a frame's end, that it does not know.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { ExitStatus } from '../../protocol/whole-build.ts';

export type { BuildEvent, BuildEventFields, BuildStart } from '../whole-build/events.ts';

export const SIGNATURE = 'SPANSCOPEv';
export const VERSION = 1;
export const FILE_HEADER = `${SIGNATURE}${VERSION}\n`;
export const RECORDING_EXTENSION = '.spanscope';

/** Opens every frame, so that the next one can be found after damage. */
export const MARKER = Buffer.from([0xf5, 0x53, 0x50, 0x4e]);
export const FRAME_HEADER_BYTES = 8;
export const MAX_PAYLOAD_BYTES = 1 << 20;

export const FRAME = {
  about: 1,
  run: 2,
  trace: 3,
  sample: 4,
  end: 5,
  events: 6,
  nextTrace: 7,
  packed: 8,
  checksum: 9,
} as const;

/** For the `checksum` frame, which covers all frames before it. It finds damage, and is no signature. */
export const CHECKSUM_ALGORITHM = 'sha1';

/** What the `end` frame holds. */
export interface RecordingEnd extends ExitStatus {
  at: number;
  /** A sentence that says why the recorder lost detail, if it did. */
  lost?: string;
}

export function frame(kind: number, payload: Uint8Array): Buffer {
  const header = Buffer.concat([MARKER], FRAME_HEADER_BYTES);
  header[4] = kind;
  header.writeUIntLE(payload.length, 5, 3);
  return Buffer.concat([header, payload]);
}

/** Less text than this gains too little. */
const SHORTEST_PACKED_BYTES = 400;

/** A frame of text, packed where that pays. */
export function textFrame(kind: number, text: Buffer): Buffer {
  if (text.length < SHORTEST_PACKED_BYTES) return frame(kind, text);
  return frame(FRAME.packed, Buffer.concat([Buffer.of(kind), deflateRawSync(text)]));
}

/** The frame inside a `packed` one; null if that is damaged. */
export function unpacked(payload: Buffer): { kind: number; payload: Buffer } | null {
  try {
    return { kind: payload[0], payload: inflateRawSync(payload.subarray(1), { maxOutputLength: MAX_PAYLOAD_BYTES }) };
  } catch {
    return null;
  }
}

export function doubles(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 8);
  for (const [index, value] of values.entries()) bytes.writeDoubleLE(value, index * 8);
  return bytes;
}

export const json = (value: object): Buffer => Buffer.from(JSON.stringify(value));

export function parsedOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
