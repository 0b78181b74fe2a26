import { TraceError } from '../../base/errors.ts';
import { formatCount } from '../../base/units.ts';
import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import { counted, FaultCount, warnOfNoSpans } from '../common/fault-count.ts';
import { HeldBytesCheck, LIMITS } from '../common/limits.ts';
import { NumberList } from '../common/number-list.ts';
import type { Format, FormatReader } from '../format.ts';

const LINE_FEED = 0x0a;
const SPACE = 0x20;
const DIGITS = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);
/** More than any machine has, and little enough that sums stay exact. */
const MAX_BYTES = 2 ** 48;

/** One function at an address; several when they were inlined into each other. */
interface Call {
  name: string;
  module: string;
  location: string;
}

/**
 * Each stack node becomes a span with allocations and no time. Each timestamp line (a "tick") becomes a memory sample.
 */
class HeaptrackReader implements FormatReader {
  resumable = true;
  private version = 0;
  /** The start of a line whose end is to come, and that line's offset. */
  private held: Buffer = Buffer.alloc(0);
  private offset = 0;
  private received = 0;
  private readonly fields: number[] = [];
  private heldBytes = 0;
  private readonly heldCheck = new HeldBytesCheck();

  private readonly strings = [''];
  private readonly addresses: Call[][] = [[{ name: '(unknown)', module: '', location: '' }]];
  private readonly spanByNode = new NumberList(Uint32Array);
  private noStack = TOP_LEVEL;
  private readonly kinds = { size: new NumberList(Float64Array), span: new NumberList(Uint32Array) };
  /** Allocations since the last tick, by kind (a size and a stack). The store gets one entry for each kind. */
  private readonly recent = {
    made: new NumberList(Float64Array),
    freed: new NumberList(Float64Array),
    kinds: [] as number[],
  };
  private now = 0;
  private live = 0;
  /** The peak of live bytes since the last tick, and the highest value in any sample so far. */
  private recentPeak = 0;
  private sampledPeak = 0;
  private pageBytes = 4096;
  private footprint: number | undefined;
  private readonly badLines = new FaultCount(
    'bad-line',
    (count, where) =>
      `Skipped ${counted(count, 'damaged line')}, ${where}. Figures may be missing or at the wrong caller.`,
  );

  constructor(private readonly builder: TraceBuilder) {
    builder.describe({ format: 'heaptrack', ticksPerUs: 1, hasTime: false, hasHeap: true });
    this.spanByNode.push(TOP_LEVEL);
  }

  push(chunk: Uint8Array): void {
    this.builder.withdrawWarning('cut');
    const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    let start = 0;
    for (let end = 0; end < bytes.length; end++) {
      if (bytes[end] !== LINE_FEED) continue;
      if (this.held.length > 0) {
        this.hold(bytes.subarray(start, end));
        this.line(this.held, 0, this.held.length);
        this.held = Buffer.alloc(0);
      } else this.line(bytes, start, Math.min(end, start + LIMITS.textBytes));
      start = end + 1;
      this.offset = this.received + start;
    }
    this.hold(bytes.subarray(start));
    this.received += bytes.length;
    // Counted twice, because these bytes are on the JavaScript heap, whose limit is lower.
    this.heldCheck.check(2 * this.heldBytes);
  }

  flush(): void {
    const { made, freed, kinds } = this.recent;
    for (const kind of kinds.splice(0)) {
      const size = this.kinds.size.get(kind);
      const [bytes, freedBytes] = [made, freed].map((count) =>
        Math.min(count.get(kind) * size, Number.MAX_SAFE_INTEGER),
      );
      this.builder.addHeap(this.kinds.span.get(kind), this.now, bytes, made.get(kind), freedBytes);
      made.set(kind, 0);
      freed.set(kind, 0);
    }
    this.badLines.report(this.builder);
  }

  end(): void {
    this.flush();
    // A process that was killed has no tick after its peak. If the file goes on, this sample was wrong.
    if (this.recentPeak > this.sampledPeak) {
      this.tick(this.now);
      this.resumable = false;
    }
    if (this.spanByNode.length === 1 && this.noStack === TOP_LEVEL) {
      warnOfNoSpans(
        this.builder,
        'heaptrack saw no allocation. It cannot see a statically linked or custom allocator.',
      );
    }
    if (/^\s*(#|$)/.test(this.held.toString('latin1'))) return;
    const { offset } = this;
    const message =
      `The file is cut off inside a line, at byte ${formatCount(offset)}. ` +
      `The last ${counted(this.received - offset, 'byte')} could not be read; all before was.`;
    this.builder.warn({ kind: 'cut', message, offset, count: 1 });
  }

  private hold(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.held = Buffer.concat([this.held, bytes], Math.min(this.held.length + bytes.length, LIMITS.textBytes));
  }

  private line(bytes: Buffer, lineStart: number, lineEnd: number): void {
    let start = lineStart;
    while (start < lineEnd && (bytes[start] === SPACE || bytes[start] === 0x09)) start++;
    const end = bytes[lineEnd - 1] === 0x0d ? lineEnd - 1 : lineEnd;
    if (start >= end) return;
    const letter = String.fromCharCode(bytes[start]);
    let good = /[#A-Za-z]/.test(letter);
    if (letter === 's') this.addString(bytes.toString('utf8', Math.min(start + 2, end), end));
    else if ('+-taicRIv'.includes(letter)) {
      const readable = this.readFields(bytes, start + 1, end);
      // A damaged line still takes its number, or all that follow would be misread.
      good = this.apply(letter, readable ? this.fields : []);
    } else if (letter === 'x' && this.addresses.length === 1) {
      throw new TraceError(
        'This is a raw heaptrack recording, without names. Run "heaptrack --interpret" on it first.',
      );
    }
    if (!good) this.badLines.add(this.offset);
  }

  private readFields(bytes: Buffer, start: number, end: number): boolean {
    this.fields.length = 0;
    for (let at = start; at < end; at++) {
      if (bytes[at] === SPACE || bytes[at] === 0x09) continue;
      let value = 0;
      for (; at < end && bytes[at] > SPACE; at++) {
        if (DIGITS[bytes[at]] < 0) return false;
        value = value * 16 + DIGITS[bytes[at]];
      }
      this.fields.push(value);
    }
    return true;
  }

  /** Whether the line made sense. */
  private apply(letter: string, fields: number[]): boolean {
    const first = fields[0];
    const second = fields[1];
    switch (letter) {
      case '+':
      case '-':
        return first < this.kinds.size.length && this.count(first, letter === '+');
      case 't':
        this.addNode(this.addresses[first] ?? this.addresses[0], second < this.spanByNode.length ? second : 0);
        return first < this.addresses.length && second < this.spanByNode.length - 1;
      case 'a':
        this.kinds.size.push(first <= MAX_BYTES ? first : 0);
        this.kinds.span.push(this.spanOf(second));
        this.heldBytes += 32;
        return first <= MAX_BYTES && second < this.spanByNode.length;
      case 'i':
        this.addAddress(fields);
        return fields.length >= 2;
      case 'c':
        if (!(first * 1000 <= MAX_BYTES)) return false;
        this.tick(first * 1000);
        return true;
      case 'R':
        if (!(first * this.pageBytes <= MAX_BYTES)) return false;
        this.footprint = first * this.pageBytes;
        return true;
      case 'I':
        this.pageBytes = first ?? this.pageBytes;
        return fields.length >= 1;
      default:
        if (this.version !== 0) return false;
        this.version = second;
        if (second === 2 || second === 3) return true;
        throw new TraceError(
          `This is a heaptrack file of format ${second ?? 0}; Spanscope reads formats 2 and 3. Open it with heaptrack_gui.`,
        );
    }
  }

  private addString(text: string): void {
    this.strings.push((this.version === 2 ? text : text.slice(text.indexOf(' ') + 1 || text.length)).trim());
    this.heldBytes += 64 + 2 * text.length;
  }

  private addAddress([address = 0, moduleId, ...frames]: number[]): void {
    const text = (id: number) => this.strings[id] ?? '';
    const module = text(moduleId).slice(text(moduleId).lastIndexOf('/') + 1);
    const calls: Call[] = [];
    for (let at = 0; (at === 0 || at < frames.length) && calls.length < LIMITS.stackDepth; at += 3) {
      const [name, file, line] = [text(frames[at]), text(frames[at + 1]), frames[at + 2]];
      calls.push({
        name: name || `0x${address.toString(16)}`,
        module,
        location: file && line ? `${file}:${line}` : file,
      });
    }
    this.addresses.push(calls.reverse());
    this.heldBytes += 200 * calls.length;
  }

  private addNode(calls: Call[], parentNode: number): void {
    this.spanByNode.push(calls.reduce((parent, call) => this.addSpan(parent, call), this.spanByNode.get(parentNode)));
  }

  private addSpan(parent: number, { name, module, location }: Call): number {
    const { builder } = this;
    const span = builder.reserveSpan();
    builder.startSpan(span, parent, this.now, module, name);
    if (location) builder.addArgument(span, 'location', location);
    builder.endSpan(span);
    return span;
  }

  private spanOf(node: number): number {
    if (node > 0 && node < this.spanByNode.length) return this.spanByNode.get(node);
    this.noStack ||= this.addSpan(TOP_LEVEL, { name: '(no stack)', module: '', location: '' });
    return this.noStack;
  }

  private count(kind: number, isAllocation: boolean): true {
    const { made, freed, kinds } = this.recent;
    if (made.get(kind) + freed.get(kind) === 0) kinds.push(kind);
    const counts = isAllocation ? made : freed;
    counts.set(kind, counts.get(kind) + 1);
    this.live += isAllocation ? this.kinds.size.get(kind) : -this.kinds.size.get(kind);
    if (isAllocation && this.live > this.recentPeak) this.recentPeak = this.live;
    return true;
  }

  private tick(time: number): void {
    this.flush();
    this.now = Math.max(this.now, time);
    const memory = Math.min(Math.max(this.recentPeak, this.live), Number.MAX_SAFE_INTEGER);
    this.recentPeak = 0;
    this.sampledPeak = Math.max(this.sampledPeak, memory);
    this.builder.addSample({ time: this.now, memory, footprint: this.footprint });
  }
}

export const heaptrackFormat: Format = {
  recognises: (head) => /^\s*v [0-9a-f]{3,8} [0-9a-f]{1,2}[ \t]*\r?\n/i.test(Buffer.from(head).toString('latin1')),
  open: (store) => new HeaptrackReader(store),
};
