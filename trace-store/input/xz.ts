import { XzReadableStream } from 'xz-decompress';
import { CorruptData, type Decompressor, UnsupportedData } from './decompression.ts';

/** XZ Embedded, as the package builds it. It reads on from one member to the next by itself. */
interface XzEmbedded {
  memory: WebAssembly.Memory;
  create_context(): number;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

/** The 32-bit words that a context begins with. */
const WORD = { capacity: 0, input: 1, inputUsed: 2, output: 4, outputLength: 5 };
/** `starved` means that it was called twice inside a member without new input, which is harmless. */
const RESULT = { ok: 0, tooLarge: 4, notXz: 5, badOption: 6, starved: 8 };
const UNSUPPORTED: Record<number, string> = {
  [RESULT.tooLarge]: 'a dictionary above 64 MiB',
  [RESULT.badOption]: 'SHA-256 or an unusual filter',
};

/** Only the package's decoder is used: its stream reads one file at a time, cannot wait, and drops data at a fault. */
export class XzDecompressor implements Decompressor {
  position = 0;
  whole = true;
  /** Always 0, because this decoder reports a wrong checksum as corrupt data. */
  readonly badChecksums = 0;
  private readonly context: number;

  static async create(): Promise<XzDecompressor> {
    const loader = XzReadableStream as unknown as {
      _getModuleInstance(): Promise<void>;
      _moduleInstance: WebAssembly.Instance;
    };
    await loader._getModuleInstance();
    return new XzDecompressor(loader._moduleInstance.exports as unknown as XzEmbedded);
  }

  private constructor(private readonly xz: XzEmbedded) {
    this.context = xz.create_context();
  }

  *expand(bytes: Uint8Array): Generator<Uint8Array> {
    const { xz, context } = this;
    const words = () => new Uint32Array(xz.memory.buffer, context, 6);
    const capacity = words()[WORD.capacity];
    for (let at = 0; at < bytes.length; at += capacity) {
      const slice = bytes.subarray(at, at + capacity);
      new Uint8Array(xz.memory.buffer).set(slice, words()[WORD.input]);
      xz.supply_input(context, slice.length);
      const sliceStart = this.position;
      // Only after two calls without progress does the result say whether a member has ended here.
      for (let idleCalls = 0; idleCalls < 2; ) {
        const result = this.decode();
        const produced = words()[WORD.outputLength];
        const position = sliceStart + words()[WORD.inputUsed];
        words()[WORD.outputLength] = 0;
        idleCalls = produced === 0 && position === this.position ? idleCalls + 1 : 0;
        this.position = position;
        this.whole = result === RESULT.ok;
        if (produced > 0) yield new Uint8Array(xz.memory.buffer, words()[WORD.output], produced);
        if (result in UNSUPPORTED) throw new UnsupportedData(UNSUPPORTED[result]);
        if (result !== RESULT.ok && result !== RESULT.starved) {
          throw new CorruptData(
            result === RESULT.notXz ? 'what follows is not xz' : 'a block or its checksum is wrong',
          );
        }
      }
    }
  }

  close(): void {}

  private decode(): number {
    try {
      return this.xz.get_next_output(this.context);
    } catch (error) {
      // Its allocator traps where it should fail.
      if (error instanceof WebAssembly.RuntimeError) return RESULT.tooLarge;
      throw error;
    }
  }
}
