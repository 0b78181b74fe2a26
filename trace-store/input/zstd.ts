import { ZSTDDecoder } from 'zstddec/stream';
import { CorruptData, type Decompressor, UnsupportedData } from './decompression.ts';

/** libzstd's own streaming interface. Its buffers are three 32-bit words: address, size and position. */
interface Libzstd {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** How many bytes it wants next, 0 at a frame's end, or a negated error code. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** Twice the largest block. */
const BUFFER_BYTES = 1 << 18;
const BLOCK_HEADER_BYTES = 3;
const WRONG_CHECKSUM = -22;
const NOT_ZSTD = -10;
const UNSUPPORTED: Record<number, string> = { [-16]: 'a window above 128 MiB (--long)', [-32]: 'a dictionary' };

let compiled: Promise<WebAssembly.Module> | undefined;

/** Only the package's build of libzstd is used: its own streaming loop never ends on damaged data. */
function compile(): Promise<WebAssembly.Module> {
  compiled ??= new Promise((resolve, reject) => {
    const decoder = new ZSTDDecoder();
    decoder._init = ({ module }) => resolve(module);
    decoder.init().catch(reject);
  });
  return compiled;
}

export class ZstdDecompressor implements Decompressor {
  position = 0;
  badChecksums = 0;
  private wanted = 0;
  private context: number;
  private readonly input: number;
  private readonly output: number;
  private readonly descriptors: number;

  static async create(): Promise<ZstdDecompressor> {
    const instance = await WebAssembly.instantiate(await compile(), { env: { emscripten_notify_memory_growth() {} } });
    return new ZstdDecompressor(instance.exports as unknown as Libzstd);
  }

  private constructor(private readonly zstd: Libzstd) {
    this.context = zstd.ZSTD_createDCtx();
    this.input = zstd.malloc(BUFFER_BYTES);
    this.output = zstd.malloc(BUFFER_BYTES);
    this.descriptors = zstd.malloc(24);
  }

  get whole(): boolean {
    return this.wanted === 0;
  }

  *expand(bytes: Uint8Array): Generator<Uint8Array> {
    const { zstd, input, output, descriptors } = this;
    const words = () => new Uint32Array(zstd.memory.buffer, descriptors, 6);
    for (let at = 0; at < bytes.length; ) {
      // A failing call loses its output, so no call is given both a block and what comes after it.
      const size = Math.min(Math.max(1, this.wanted - BLOCK_HEADER_BYTES), BUFFER_BYTES, bytes.length - at);
      new Uint8Array(zstd.memory.buffer).set(bytes.subarray(at, at + size), input);
      words().set([output, BUFFER_BYTES, 0, input, size, 0]);
      this.wanted = zstd.ZSTD_decompressStream(this.context, descriptors, descriptors + 12);
      let [, , produced, , , used] = words();
      if (this.wanted === WRONG_CHECKSUM) {
        this.badChecksums++;
        zstd.ZSTD_freeDCtx(this.context);
        this.context = zstd.ZSTD_createDCtx();
        this.wanted = 0;
        used = size;
      }
      if (this.wanted in UNSUPPORTED) throw new UnsupportedData(UNSUPPORTED[this.wanted]);
      if (this.wanted < 0)
        throw new CorruptData(this.wanted === NOT_ZSTD ? 'what follows is not zstd' : 'a block is invalid');
      at += used;
      this.position += used;
      if (produced > 0) yield new Uint8Array(zstd.memory.buffer, output, produced);
    }
  }

  close(): void {}
}
