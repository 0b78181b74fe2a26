import { TraceError } from '../../base/errors.ts';
import { formatBytes, formatCount } from '../../base/units.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import { counted, FaultCount } from '../common/fault-count.ts';
import { HeldBytesCheck, LIMITS } from '../common/limits.ts';
import { runAll, type Steps } from '../common/steps.ts';
import { EMPTY_FILE, type FormatReader } from '../format.ts';
import type { JsonDialect, JsonFormat } from './dialect.ts';
import type { JsonRecord } from './record.ts';
import { type HeldBytes, type JsonHandler, JsonSplitter, type MemberKind } from './splitter.ts';

const HEAP_SNAPSHOT =
  'This is a V8 heap snapshot, which holds objects and no spans. Open it in the Memory panel of Chrome DevTools.';
const SERVER_ERROR = "This is a server's error message in JSON, saved in place of the trace. Download the trace again.";

/** Messages for JSON files that are often opened by mistake, by a key of their top-level object. */
const MISTAKES = new Map([
  ['shared', 'This is a speedscope or Firefox Profiler file, which Spanscope does not read. Open the original trace.'],
  ['threads', 'This is a Firefox Profiler file, which Spanscope does not read. Open it at profiler.firefox.com.'],
  ['log', 'This is a HAR file of network requests. Open it in the Network panel of a browser.'],
  ['resourceSpans', 'This is an OpenTelemetry export, which Spanscope does not read. Open it in Jaeger or the like.'],
  ['edges', HEAP_SNAPSHOT],
  ['message', SERVER_ERROR],
  ['error', SERVER_ERROR],
]);

/** A file with more faults than this before its first record is refused. */
const MOST_EARLY_FAULTS = 1000;

interface Candidate {
  format: JsonFormat;
  dialect: JsonDialect;
}

/** Offers a file to every JSON format until one recognises it, which may be at its very end, and then feeds that one. */
export class JsonReader implements FormatReader, JsonHandler {
  resumable = true;
  private readonly splitter = new JsonSplitter(this);
  private readonly held = new HeldBytesCheck();
  private candidates: Candidate[];
  private chosen: Candidate | undefined;
  private sawMember = false;
  private mistake: string | undefined;
  private readonly damage = new FaultCount(
    'damaged-json',
    (count, where) =>
      `The JSON is damaged, or holds something other than trace data, in ${counted(count, 'place')}, ${where}. ` +
      `${formatBytes(this.splitter.damagedBytes)} could not be read; the rest was.`,
  );
  private readonly oversize = new FaultCount(
    'oversized-json',
    (count, where) => `Skipped ${counted(count, 'value')} of more than ${LIMITS.recordBytes >> 20} MiB, ${where}.`,
  );
  private readonly encoding = new FaultCount(
    'not-utf8',
    (count, where) =>
      `The text of ${counted(count, 'record')}, ${where}, is not UTF-8, and shows \ufffd for some letters. Save the file as UTF-8.`,
  );

  /** `whatIsRead` is the sentence that ends the refusal of an unknown file. */
  constructor(
    private readonly builder: TraceBuilder,
    formats: JsonFormat[],
    private readonly whatIsRead: string,
  ) {
    this.candidates = formats.map((format) => ({ format, dialect: format.openDialect(builder) }));
  }

  push(bytes: Uint8Array): void {
    this.builder.withdrawWarning('cut');
    this.splitter.push(bytes);
    this.held.check(this.candidates.reduce((sum, { dialect }) => sum + (dialect.heldBytes ?? 0), 0));
  }

  *settle(): Steps {
    this.splitter.flush();
    yield* this.chosen?.dialect.settle?.() ?? [];
  }

  flush(): void {
    runAll(this.settle());
    if (this.chosen) for (const faults of [this.damage, this.oversize, this.encoding]) faults.report(this.builder);
    else if (this.sawMember && !this.splitter.unfinished) throw this.refusal();
  }

  end(): void {
    this.splitter.flush();
    const { unfinished } = this.splitter;
    if (this.splitter.documents + this.damage.count === 0) throw new TraceError(EMPTY_FILE);
    const lacksOnlyBracket = unfinished?.inBareArray && unfinished.bytes === 0;
    const faults = this.damage.count + this.oversize.count;
    if (!this.chosen && !this.sawMember && faults === 0 && (!unfinished || lacksOnlyBracket)) {
      // The first item of the empty array may yet show that it is of another format.
      this.resumable = false;
      this.chosen = this.candidates.find(({ format }) => format.endsOpen);
    }
    if (!this.chosen) throw this.refusal();
    this.flush();
    this.chosen.dialect.finish?.();
    if (!unfinished || (lacksOnlyBracket && this.chosen.format.endsOpen)) return;
    const { offset, bytes } = unfinished;
    const lost =
      bytes > 0 ? `The last ${counted(bytes, 'byte')} could not be read; all before was.` : 'All before was read.';
    const message = `The file is cut off at byte ${formatCount(offset)}, before the end of its JSON. ${lost}`;
    this.builder.warn({ kind: 'cut', message, offset, count: 1 });
  }

  kindOf(key: string): MemberKind {
    if (key === 'snapshot' && !this.chosen) throw new TraceError(HEAP_SNAPSHOT);
    this.sawMember = true;
    this.mistake ??= MISTAKES.get(key);
    this.offer(key, (dialect) => dialect.beginMember?.(key));
    const kinds = this.candidates.flatMap(({ format }) => format.members.get(key) ?? []);
    // A list that is taken for numbers turns into one of records at its first object.
    return kinds.includes('numbers') ? 'numbers' : (kinds[0] ?? 'skip');
  }

  record(key: string, record: JsonRecord): boolean {
    if (this.chosen) return this.chosen.dialect.add(record, key);
    let taken = false;
    this.offer(key, (dialect) => {
      taken = dialect.add(record, key) || taken;
    });
    return taken;
  }

  records(held: HeldBytes, at: number): number {
    return this.chosen?.dialect.addMany?.(held, at) ?? at;
  }

  number(key: string, value: number): void {
    if (this.chosen) this.chosen.dialect.addNumber?.(key, value);
    else this.offer(key, (dialect) => dialect.addNumber?.(key, value));
  }

  value(key: string, value: unknown): void {
    this.offer(key, (dialect) => dialect.addValue?.(key, value));
  }

  damaged(offset: number): void {
    this.damage.add(offset);
    if (!this.chosen && this.damage.count > MOST_EARLY_FAULTS) throw this.refusal();
  }

  oversized(offset: number): void {
    this.oversize.add(offset);
  }

  misencoded(offset: number): void {
    this.encoding.add(offset);
  }

  /** Gives something to the dialects that read a member, until one recognises the file. */
  private offer(key: string, give: (dialect: JsonDialect) => void): void {
    for (const candidate of this.candidates) {
      if (!candidate.format.members.has(key)) continue;
      give(candidate.dialect);
      if (!candidate.dialect.recognised) continue;
      this.chosen = candidate;
      this.candidates = [candidate];
      return;
    }
  }

  private refusal(): TraceError {
    const firstDamage = this.damage.count > 0 ? this.damage.offset : null;
    const known = this.mistake ?? this.candidates.flatMap(({ dialect }) => dialect.refusal?.(firstDamage) ?? [])[0];
    if (known) return new TraceError(known);
    if (this.splitter.unfinished && firstDamage === null) {
      return new TraceError(
        'This JSON file is cut off before its first whole span or event. Record or download it again.',
      );
    }
    return new TraceError(`This JSON is in no format that Spanscope knows. ${this.whatIsRead}`);
  }
}

/** Whether a file's first bytes can begin an array or an object. */
export function looksLikeJson(head: Uint8Array): boolean {
  // A protobuf's first tag and length can be a line break and a brace.
  if (head[0] === 0x0a && head.some((byte) => byte > 0 && byte < 9)) return false;
  const text = Buffer.from(head).toString('latin1');
  // A file that begins with 512 blank characters can only be text.
  return /^\s*((\[\s*){1,2}([{\]]|$)|\{\s*(["}]|$))/.test(text) || /^\s{512}/.test(text);
}
