import { NumberList } from './number-list.ts';

/** Numbers each distinct run of bytes from 0, without making a string of it. */
export class BytePool {
  private bytes = Buffer.alloc(1024);
  /** Entry `id` lies between offsets `id` and `id + 1`. */
  private readonly offsets = new NumberList(Uint32Array);
  private readonly hashes = new NumberList(Uint32Array);
  /** Open addressing: an id plus 1, or 0. */
  private slots = new Uint32Array(64);
  /** Random, so that no file can be crafted to make all hashes collide. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;

  get size(): number {
    return this.hashes.length;
  }

  get heldBytes(): number {
    return this.bytes.length + this.slots.byteLength + this.size * 8;
  }

  intern(source: Buffer, start: number, end: number): number {
    let hash = this.seed;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = this.slots[slot] - 1;
      if (this.hashes.get(id) === hash && this.holds(id, source, start, end)) return id;
    }
    const offset = this.offsets.get(this.size);
    if (offset + end - start > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], Math.ceil((offset + end - start) * 1.5));
    }
    for (let at = start; at < end; at++) this.bytes[offset + at - start] = source[at];
    const id = this.hashes.push(hash);
    this.offsets.set(id + 1, offset + end - start);
    this.slots[slot] = id + 1;
    if (this.size * 2 > this.slots.length) this.rehash();
    return id;
  }

  private holds(id: number, source: Buffer, start: number, end: number): boolean {
    const shift = this.offsets.get(id) - start;
    if (this.offsets.get(id + 1) - shift !== end) return false;
    for (let at = start; at < end; at++) if (this.bytes[at + shift] !== source[at]) return false;
    return true;
  }

  private rehash(): void {
    this.slots = new Uint32Array(this.slots.length * 2);
    const mask = this.slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = this.hashes.get(id) & mask;
      while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
      this.slots[slot] = id + 1;
    }
  }
}
