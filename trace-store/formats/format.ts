import type { TraceBuilder } from '../store/builder.ts';

/** Turns a file's decompressed bytes, in any chunking, into spans. Throws `TraceError` to refuse the file. */
export interface FormatReader {
  /** The caller reuses the bytes afterwards, so copy what must be kept. */
  push(bytes: Uint8Array): void;
  /** Nothing more has come for now: put all that is certain in the store. A half-written row waits. */
  flush(): void;
  /** The file seems to be whole: decide what was left open, and warn of what is missing. */
  end(): void;
  /** Long work that `flush` or `end` would do, in short steps between which requests are answered. */
  settle?(): Iterable<void>;
  /** Whether `push` may follow `end`. If not, a file that grows after `end` has to be read anew. */
  readonly resumable: boolean;
}

/** A format that is recognised by its first bytes. JSON formats implement `JsonFormat` instead. */
export interface Format {
  /** `head` is the start of the decompressed file. */
  recognises(head: Uint8Array): boolean;
  open(builder: TraceBuilder): FormatReader;
}

/** Thrown by a reader when what a growing file has added changes what is already in the store. */
export class ReadAnew extends Error {}

export const EMPTY_FILE = 'The file is empty. If the run that writes it has only just begun, try again in a moment.';
