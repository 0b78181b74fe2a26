import { Column } from '../common/column.ts';
import { type Steps, sort, stepIsDue } from '../common/steps.ts';

export const KIND = {
  /** `X` and the instants. */
  complete: 0,
  /** `B` and `b` before an end is found for them. */
  begin: 1,
  end: 2,
  pairedBegin: 3,
  pairedEnd: 4,
  counter: 5,
  /** An `X` without a duration: it never ended. */
  unfinished: 6,
} as const;

const FIRST_CHUNK_BYTES = 1 << 12;
const CHUNK_BYTES = 1 << 22;
/** Before an event's arguments stand its index and their length. */
const HEADER_BYTES = 8;

/** Events that wait to be put in order: a column for each field, and their arguments as the JSON that they came in. */
export class Events {
  readonly kind = new Column(Uint8Array);
  /** A thread, or the id of async events. Once the event has its span, that span. */
  readonly track = new Column(Uint32Array);
  readonly name = new Column(Uint32Array);
  readonly category = new Column(Uint32Array);
  /** Nanoseconds. */
  readonly start = new Column(Float64Array);
  /** For an event whose end is not known, its offset in the file instead, for the warning that may be due. */
  readonly end = new Column(Float64Array);
  /** 1 more than the index of an end's begin, or of the begin that a begin is inside; else 0. */
  readonly link = new Column(Uint32Array);
  first = Infinity;
  last = -Infinity;
  private argumentBytes = 0;
  private readonly chunks: { bytes: Buffer; length: number }[] = [];

  get length(): number {
    return this.kind.length;
  }

  get heldBytes(): number {
    return this.length * 40 + this.argumentBytes;
  }

  add(kind: number, track: number, name: number, category: number, start: number, end: number): void {
    this.kind.push(kind);
    this.track.push(track);
    this.name.push(name);
    this.category.push(category);
    this.start.push(start);
    this.end.push(end);
    this.first = Math.min(this.first, start);
    this.last = Math.max(this.last, kind === KIND.complete ? end : start);
  }

  /** For the event last added. */
  keepArguments(source: Buffer, start: number, end: number): void {
    const size = HEADER_BYTES + end - start;
    let chunk = this.chunks[this.chunks.length - 1];
    if (!chunk || chunk.length + size > chunk.bytes.length) {
      const usual = Math.min(CHUNK_BYTES, FIRST_CHUNK_BYTES + this.argumentBytes);
      chunk = { bytes: Buffer.allocUnsafeSlow(Math.max(size, usual)), length: 0 };
      this.chunks.push(chunk);
    }
    const { bytes, length } = chunk;
    bytes.writeUInt32LE(this.length - 1, length);
    bytes.writeUInt32LE(end - start, length + 4);
    // For a few bytes, a loop is quicker than a call into the runtime.
    if (size > 128) source.copy(bytes, length + HEADER_BYTES, start, end);
    else for (let from = start, to = length + HEADER_BYTES; from < end; ) bytes[to++] = source[from++];
    chunk.length += size;
    this.argumentBytes += size;
  }

  /** In the order of the file, letting go of each chunk as the store takes over its content. */
  *takeArguments(visit: (event: number, bytes: Buffer, start: number) => void): Steps {
    for (let chunk = this.chunks.shift(); chunk; chunk = this.chunks.shift()) {
      const { bytes, length } = chunk;
      for (let at = 0; at < length; at += HEADER_BYTES + bytes.readUInt32LE(at + 4)) {
        visit(bytes.readUInt32LE(at), bytes, at + HEADER_BYTES);
        if (stepIsDue()) yield;
      }
    }
  }

  /** The events other than counters, by track and then by start. Track `t` has `order[bounds[t]]` to `order[bounds[t + 1]]`. */
  *byTrack(tracks: number): Steps<{ order: Uint32Array; bounds: Uint32Array }> {
    const { kind, track, start } = this;
    const bounds = new Uint32Array(tracks + 2);
    for (let event = 0; event < this.length; event++) {
      if (kind.get(event) !== KIND.counter) bounds[track.get(event) + 2]++;
      if (stepIsDue()) yield;
    }
    for (let at = 1; at < bounds.length; at++) bounds[at] += bounds[at - 1];
    const order = new Uint32Array(bounds[tracks + 1]);
    for (let event = 0; event < this.length; event++) {
      if (kind.get(event) !== KIND.counter) order[bounds[track.get(event) + 1]++] = event;
      if (stepIsDue()) yield;
    }
    const startsEarlier = (a: number, b: number) => start.get(a) < start.get(b);
    for (let at = 0; at < tracks; at++) {
      if (bounds[at + 1] - bounds[at] > 1) yield* sort(order.subarray(bounds[at], bounds[at + 1]), startsEarlier);
    }
    return { order, bounds };
  }
}
