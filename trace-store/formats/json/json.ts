import { TraceError } from '../../base/errors.ts';
import { formatBytes, formatCount } from '../../protocol/units.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import { ChromeDialect } from '../chrome/chrome.ts';
import { counted, FaultCount } from '../common/fault-count.ts';
import { checkHeldBytes, LIMITS } from '../common/limits.ts';
import { runAll, type Steps } from '../common/steps.ts';
import { CpuProfileDialect } from '../cpuprofile/cpuprofile.ts';
import { EMPTY_FILE, type Format, type FormatReader, READABLE_FORMATS } from '../format.ts';
import { NextDialect } from '../nextjs/nextjs.ts';
import type { JsonDialect } from './dialect.ts';
import { FIELD, type JsonRecord } from './record.ts';
import { type JsonHandler, JsonSplitter, type MemberKind } from './splitter.ts';
import { asObject } from './values.ts';

const MEMBERS = new Map<string, MemberKind>([
  ['traceEvents', 'records'],
  ['nodes', 'records'],
  ['samples', 'numbers'],
  ['timeDeltas', 'numbers'],
  ['timestamps', 'numbers'],
  ['head', 'value'],
  ['startTime', 'value'],
  ['endTime', 'value'],
  // The inspector's answer to `Profiler.stop`, saved whole.
  ['profile', 'members'],
]);

const HEAP_SNAPSHOT =
  'This is a V8 heap snapshot, which holds objects and no spans. Open it in the Memory panel of Chrome DevTools.';
const HEAP_PROFILE = 'This is a V8 heap profile, which has no times. Open it in the Memory panel of Chrome DevTools.';
const SERVER_ERROR = "This is a server's error message in JSON, saved in place of the trace. Download the trace again.";

/** What a file that is no trace is, by a key of its top-level object. */
const MISTAKES = new Map([
  ['shared', 'This is a speedscope or Firefox Profiler file, which Spanscope does not read. Open the original trace.'],
  ['threads', 'This is a Firefox Profiler file, which Spanscope does not read. Open it at profiler.firefox.com.'],
  ['log', 'This is a HAR file of network requests. Open it in the Network panel of a browser.'],
  ['resourceSpans', 'This is an OpenTelemetry export, which Spanscope does not read. Open it in Jaeger or the like.'],
  ['edges', HEAP_SNAPSHOT],
  ['message', SERVER_ERROR],
  ['error', SERVER_ERROR],
]);

/** So many faults before a first record, and the file is taken for something else. */
const PATIENCE = 1000;

/** Tells the JSON formats apart by their first record, wherever it comes, and feeds the one that it finds. */
class JsonReader implements FormatReader, JsonHandler {
  resumable = true;
  private readonly splitter = new JsonSplitter(this);
  private dialect: JsonDialect | null = null;
  /** Collects its members until the nodes, which may come last, show that the file is a profile. */
  private readonly profile: CpuProfileDialect;
  private sawMember = false;
  private sawEventList = false;
  private sawHead = false;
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

  constructor(private readonly builder: TraceBuilder) {
    this.profile = new CpuProfileDialect(builder);
  }

  push(bytes: Uint8Array): void {
    this.builder.withdrawWarning('cut');
    this.splitter.push(bytes);
    checkHeldBytes((this.dialect ?? this.profile).heldBytes);
  }

  *settle(final: boolean): Steps {
    this.splitter.flush();
    if (this.dialect) yield* this.dialect.settle(final);
  }

  flush(final = false): void {
    runAll(this.settle(final));
    if (!this.dialect && !this.sawEventList && this.sawMember && !this.splitter.unfinished) throw this.refusal();
    if (!this.dialect) return;
    this.damage.report(this.builder);
    this.oversize.report(this.builder);
    this.encoding.report(this.builder);
  }

  end(): void {
    this.splitter.flush();
    const { unfinished } = this.splitter;
    if (this.splitter.documents + this.damage.count === 0) throw new TraceError(EMPTY_FILE);
    const faults = this.damage.count + this.oversize.count;
    const isEmptyList =
      !this.sawMember && faults === 0 && (!unfinished || (unfinished.inBareArray && unfinished.bytes === 0));
    if (!this.dialect && !this.sawEventList && !isEmptyList) throw this.refusal();
    // An empty list is taken for trace events, which its first item may disprove.
    this.resumable = this.dialect !== null;
    this.dialect ??= new ChromeDialect(this.builder);
    this.flush(true);
    this.dialect.finish();
    // Trace events may be written without the closing bracket.
    if (!unfinished || (unfinished.inBareArray && unfinished.bytes === 0 && this.dialect instanceof ChromeDialect))
      return;
    const { offset, bytes } = unfinished;
    const lost =
      bytes > 0 ? `The last ${counted(bytes, 'byte')} could not be read; all before was.` : 'All before was read.';
    const message = `The file is cut off at byte ${formatCount(offset)}, before the end of its JSON. ${lost}`;
    this.builder.warn({ kind: 'cut', message, offset, count: 1 });
  }

  kindOf(key: string): MemberKind {
    if (key === 'snapshot' && !this.dialect) throw new TraceError(HEAP_SNAPSHOT);
    this.sawMember = true;
    this.sawEventList ||= key === 'traceEvents';
    this.sawHead ||= key === 'head';
    this.mistake ??= MISTAKES.get(key);
    // Trace events may have a list called `samples` beside them.
    if (this.sawEventList && key !== 'traceEvents') return 'skip';
    return MEMBERS.get(key) ?? 'skip';
  }

  record(key: string, record: JsonRecord): boolean {
    if (this.dialect) return this.dialect.add(record);
    const dialect = key === 'nodes' ? this.profile : this.dialectOf(record);
    if (dialect?.add(record)) this.dialect = dialect;
    return this.dialect !== null;
  }

  number(key: string, value: number): void {
    this.profile.addNumber(key, value);
  }

  value(key: string, value: unknown): void {
    if (key === 'head' && 'selfSize' in asObject(value)) this.mistake = HEAP_PROFILE;
    this.profile.addValue(key, value);
    if (this.profile.hasTree) this.dialect ??= this.profile;
  }

  damaged(offset: number): void {
    this.damage.add(offset);
    if (!this.dialect && this.damage.count > PATIENCE) throw this.refusal();
  }

  oversized(offset: number): void {
    this.oversize.add(offset);
  }

  misencoded(offset: number): void {
    this.encoding.add(offset);
  }

  private dialectOf(record: JsonRecord): JsonDialect | null {
    if (record.has(FIELD.ph)) return new ChromeDialect(this.builder);
    return [FIELD.id, FIELD.timestamp, FIELD.duration].every((field) => record.has(field))
      ? new NextDialect(this.builder)
      : null;
  }

  private refusal(): TraceError {
    if (this.mistake) return new TraceError(this.mistake);
    if (this.sawHead && this.damage.count > 0) {
      const where = formatCount(this.damage.offset);
      return new TraceError(
        `This profile is damaged at or after byte ${where}, and its call tree is lost. Record or download it again.`,
      );
    }
    if (this.splitter.unfinished && this.damage.count === 0) {
      return new TraceError(
        'This JSON file is cut off before its first whole span or event. Record or download it again.',
      );
    }
    return new TraceError(`This JSON is in no format that Spanscope knows. ${READABLE_FORMATS}`);
  }
}

export const jsonFormat: Format = {
  recognises(head) {
    // A protobuf's first tag and length can be a line break and a brace.
    if (head[0] === 0x0a && head.some((byte) => byte > 0 && byte < 9)) return false;
    const text = Buffer.from(head).toString('latin1');
    // A whole head of blank lines can only be text.
    return /^\s*((\[\s*){1,2}([{\]]|$)|\{\s*(["}]|$))/.test(text) || /^\s{512}/.test(text);
  },
  open: (store) => new JsonReader(store),
};
