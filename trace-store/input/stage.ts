import type { TraceWarning } from '../protocol/index.ts';

/** One step on the way from a file's bytes to the store: undoing compression, decoding text, reading a format. */
export interface Stage {
  /** Whether the format has been recognised yet. */
  readonly recognised: boolean;
  /** The bytes are valid until the promise settles. */
  write(bytes: Uint8Array): Promise<void>;
  /** Nothing more has come for now: pass on all that is certain. */
  flush(): Promise<void>;
  /** The file seems to be whole: warn of what is missing. More may still be written if it grows after all. */
  end(): Promise<void>;
  /** Frees what garbage collection would not, such as a zlib stream. */
  close(): void;
}

/** Where a stage says what it could not read. */
export interface WarningSink {
  warn(warning: TraceWarning): void;
  withdrawWarning(kind: string): void;
}

/** A stage that converts each piece on its own, and so has nothing of its own to flush. */
export class MappingStage implements Stage {
  constructor(
    private readonly map: (bytes: Uint8Array) => Uint8Array,
    private readonly next: Stage,
  ) {}

  get recognised(): boolean {
    return this.next.recognised;
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.next.write(this.map(bytes));
  }

  flush(): Promise<void> {
    return this.next.flush();
  }

  end(): Promise<void> {
    return this.next.end();
  }

  close(): void {
    this.next.close();
  }
}

export const startsWith = (bytes: Uint8Array, prefix: ArrayLike<number>, at = 0): boolean =>
  bytes.length >= at + prefix.length && Array.from(prefix).every((byte, index) => bytes[at + index] === byte);
