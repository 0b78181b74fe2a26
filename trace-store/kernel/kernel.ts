// One instance of the WebAssembly kernel (assembly/), with views of its memory that survive its growth.

import { OutOfMemory } from '../base/errors.ts';
import { PAGE_BITS, PAGE_MASK } from './assembly/layout.ts';
import { KERNEL_BASE64 } from './binary.js';
import type { Address, KernelExports, KernelImports } from './interface.ts';

export type { Address };

/** What the kernel calls back. Whoever starts the work sets the hooks that it needs. */
export type KernelHooks = Omit<KernelImports, 'outOfMemory'>;

const WASM_PAGE_BYTES = 1 << 16;

let compiled: WebAssembly.Module | undefined;

export class Kernel {
  readonly call: KernelExports;
  readonly hooks = {} as KernelHooks;
  private readonly memory: WebAssembly.Memory;
  private byteView = Buffer.alloc(0);
  private wordView = new Uint32Array(0);
  private doubleView = new Float64Array(0);

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'));
    const { hooks } = this;
    const host: KernelImports = {
      takeBlock: (lane, from, to, bytes, length, entries) => hooks.takeBlock(lane, from, to, bytes, length, entries),
      laneForThread: (thread) => hooks.laneForThread(thread),
      internFloat: (value) => hooks.internFloat(value),
      takeEvent: (parent, time, values, count) => hooks.takeEvent(parent, time, values, count),
      takeSample: (...sample) => hooks.takeSample(...sample),
      outOfMemory() {
        throw new OutOfMemory(
          'Out of memory: the names and spans of one trace can take at most 4 GB. Record a shorter run, or one with less detail.',
        );
      },
    };
    const { exports } = new WebAssembly.Instance(compiled, { host: { ...host } });
    this.call = exports as unknown as KernelExports;
    this.memory = exports.memory as WebAssembly.Memory;
    this.call.seedHashes(Math.random());
  }

  /** These and `usedMemory` are the kernel's whole state, which an index saves. Every variable is exported for it. */
  get globals(): WebAssembly.Global[] {
    return Object.values(this.call).filter((one) => one instanceof WebAssembly.Global);
  }

  get usedMemory(): Uint8Array {
    return this.bytes.subarray(0, this.call.usedBytes());
  }

  /** Grows the memory, so that a saved `usedMemory` can be read into it. */
  memoryOfLength(length: number): Uint8Array {
    this.memory.grow(Math.max(0, Math.ceil((length - this.bytes.length) / WASM_PAGE_BYTES) + 1));
    return this.bytes.subarray(0, length);
  }

  // A view is good until the next call that can allocate; growth leaves the old ones empty.
  get bytes(): Buffer {
    if (this.byteView.length === 0) this.byteView = Buffer.from(this.memory.buffer);
    return this.byteView;
  }

  get words(): Uint32Array {
    if (this.wordView.length === 0) this.wordView = new Uint32Array(this.memory.buffer);
    return this.wordView;
  }

  get doubles(): Float64Array {
    if (this.doubleView.length === 0) this.doubleView = new Float64Array(this.memory.buffer);
    return this.doubleView;
  }
}

/** The index in `words` of a record of a paged array. */
export const recordWord = (words: Uint32Array, directoryWord: number, index: number, recordWords: number): number =>
  (words[directoryWord + (index >>> PAGE_BITS)] >>> 2) + (index & PAGE_MASK) * recordWords;
