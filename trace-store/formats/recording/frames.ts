// The bytes of a recording, for its writer and its reader. docs/internals/recorder.md describes them. They never change
// within a version, though a reader passes over kinds of frame, and fields at a frame's end, that it does not know.
import { deflateSync, inflateRawSync, inflateSync } from 'node:zlib';
import { release } from '../../base/release.ts';
import type { ExitStatus } from '../../protocol/whole-build.ts';
import { fromDifferences, toDifferences } from '../turbopack/differences.ts';

export type { BuildEvent, BuildEventFields, BuildStart } from '../whole-build/events.ts';

export const SIGNATURE = 'SPANSCOPEv';
export const VERSION = 2;
export const FILE_HEADER = `${SIGNATURE}${VERSION}\n`;
export const READABLE_HEADERS = [`${SIGNATURE}1\n`, FILE_HEADER];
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
  packedInVersion1: 8,
  checksum: 9,
  packed: 10,
  traceAsDifferences: 11,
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

/** `TRACEv` and a digit. */
export const TURBOPACK_HEADER_BYTES = 7;
/** Turbopack's trace is packed in pieces of this size. A cut or damage costs one piece, and larger ones pack no better. */
export const TRACE_PIECE_BYTES = 1 << 18;
/** Fewer bytes than this gain too little. */
const SHORTEST_PACKED_BYTES = 400;
/** The recorder shares the cores with the build. On a trace, the default level takes four times as long to save a tenth. */
const PACKING_LEVEL = 1;

/** A frame that is packed where that pays. */
export function packedFrame(kind: number, payload: Uint8Array): Buffer {
  if (payload.length < SHORTEST_PACKED_BYTES) return frame(kind, payload);
  const differences = kind === FRAME.trace ? toDifferences(payload) : null;
  const deflated = deflateSync(differences ?? payload, { level: PACKING_LEVEL });
  const packed = Buffer.concat([Buffer.of(differences ? FRAME.traceAsDifferences : kind), deflated]);
  return packed.length < payload.length ? frame(FRAME.packed, packed) : frame(kind, payload);
}

export const isPacked = (kind: number): boolean => kind === FRAME.packed || kind === FRAME.packedInVersion1;

/** The frame inside a packed one; null if that is damaged. A trace's bytes are good only until the next call. */
export function unpacked(payload: Buffer, packing: number = FRAME.packed): { kind: number; payload: Buffer } | null {
  const inflate = packing === FRAME.packed ? inflateSync : inflateRawSync;
  const kind = payload[0];
  // With room for a whole piece, zlib need not join its output from parts.
  const chunkSize = kind === FRAME.trace || kind === FRAME.traceAsDifferences ? TRACE_PIECE_BYTES + 1 : undefined;
  let inflated: Buffer;
  try {
    inflated = inflate(payload.subarray(1), { maxOutputLength: MAX_PAYLOAD_BYTES, chunkSize });
  } catch {
    return null;
  }
  if (kind !== FRAME.traceAsDifferences) return { kind, payload: inflated };
  const trace = fromDifferences(inflated, MAX_PAYLOAD_BYTES);
  release(inflated);
  return trace && { kind: FRAME.trace, payload: trace };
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
