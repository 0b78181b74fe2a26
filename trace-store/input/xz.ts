import { XzReadableStream } from 'xz-decompress';
import { CorruptData, type Decompressor, paddingLength } from './decompression.ts';

/** XZ Embedded, as the package builds it. */
interface XzEmbedded {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

/** The 32-bit words that a context begins with. */
const WORD = { capacity: 0, input: 1, inputUsed: 2, output: 4, outputLength: 5 };
const RESULT = { ok: 0, streamEnd: 1, uncheckable: 2 };
const REASONS: Record<number, string> = {
  4: 'or made with a dictionary above 64 MiB, which "xz -d" undoes',
  5: 'what follows is not xz',
  6: 'or made with an unusual filter or check, which "xz -d" undoes',
};

/** Only the package's decoder is used: its stream reads one member, one file at a time, and drops data at a fault. */
export class XzDecompressor implements Decompressor {
  position = 0;
  /** A wrong checksum is told as damage. */
  readonly badChecksums = 0;
  private context: number | null = null;

  static async create(): Promise<XzDecompressor> {
    const loader = XzReadableStream as unknown as {
      _getModuleInstance(this: void): Promise<void>;
      _moduleInstance: WebAssembly.Instance;
    };
    await loader._getModuleInstance();
    return new XzDecompressor(loader._moduleInstance.exports as unknown as XzEmbedded);
  }

  private constructor(private readonly xz: XzEmbedded) {}

  get whole(): boolean {
    return this.context === null;
  }

  *expand(bytes: Uint8Array): Generator<Uint8Array> {
    for (let at = 0; at < bytes.length; ) {
      const rest = bytes.subarray(at);
      const used = (this.context === null && paddingLength(rest)) || (yield* this.feed(rest));
      at += used;
      this.position += used;
    }
  }

  close(): void {
    if (this.context !== null) this.xz.destroy_context(this.context);
    this.context = null;
  }

  /** Expands as many of the bytes as the input buffer holds, and returns how many were used. */
  private *feed(bytes: Uint8Array): Generator<Uint8Array, number> {
    const { xz } = this;
    this.context ??= xz.create_context();
    const { context } = this;
    const words = () => new Uint32Array(xz.memory.buffer, context, 6);
    const capacity = words()[WORD.capacity];
    const size = Math.min(capacity, bytes.length);
    new Uint8Array(xz.memory.buffer).set(bytes.subarray(0, size), words()[WORD.input]);
    xz.supply_input(context, size);
    for (;;) {
      const result = xz.get_next_output(context);
      const produced = words()[WORD.outputLength];
      const used = words()[WORD.inputUsed];
      words()[WORD.outputLength] = 0;
      if (produced > 0) yield new Uint8Array(xz.memory.buffer, words()[WORD.output], produced);
      if (result === RESULT.streamEnd) {
        this.close();
        return used;
      }
      if (result !== RESULT.ok && result !== RESULT.uncheckable) {
        this.position += used;
        throw new CorruptData(REASONS[result] ?? 'a block or its checksum is wrong');
      }
      if (used === size && produced < capacity) return used;
    }
  }
}
