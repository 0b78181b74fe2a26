// One Node thread as the probe reports it: its work and its calls as spans, and its time on a lane.
import type { TimeRange } from '../../protocol/measures.ts';
import {
  BUILD_ARGUMENT,
  BUILD_CATEGORY,
  type BuildCategory,
  type BuildProcess,
  type BuildWork,
  PROCESS_ROLE,
} from '../../protocol/whole-build.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import type { LaneIndex, SpanIndex } from '../../store/indexes.ts';
import { keptUrl } from '../recording/kept-text.ts';
import { CallSpans, HeldSamples, labelOfScript, pathOf } from './call-spans.ts';
import type { CodeTotals, Source } from './code-totals.ts';
import type { BuildEvent, DeclaredWork, SliceRow, WaitRow } from './events.ts';
import { LiveHeap } from './live-heap.ts';
import type { Claim } from './shared-thread.ts';
import type { SpanEnds } from './span-ends.ts';
import { type CallStack, isOfApp, originOf, stacksOf } from './stacks.ts';

const NOTABLE_HEAP_GROWTH = 1e6;
/** A busy thread reports several times a second, unless it is in native code or has no watcher to interrupt it. */
const SILENCE_US = 500_000;
/** With less of a core than this, a silent thread is blocked, not busy. */
const BLOCKED_CPU_SHARE = 0.04;
const NAMED_BY_FILE: string[] = [
  BUILD_CATEGORY.configLoad,
  BUILD_CATEGORY.loader,
  BUILD_CATEGORY.postcssPlugin,
  BUILD_CATEGORY.typeCheck,
  BUILD_CATEGORY.moduleLoad,
];
const ROUTE_WORK: string[] = [BUILD_CATEGORY.pageData, BUILD_CATEGORY.staticParams, BUILD_CATEGORY.prerender];
/** Besides routes. Files that are checked are too many to keep a total for each. */
const NAMED_IN_TOTALS: string[] = [
  BUILD_CATEGORY.configLoad,
  BUILD_CATEGORY.loader,
  BUILD_CATEGORY.postcssPlugin,
  BUILD_CATEGORY.fileTracing,
];

export interface SpanWriting {
  builder: TraceBuilder;
  ends: SpanEnds;
  totals: CodeTotals;
  /** A file's path from the app's folder. */
  shorten(path: string): string;
}

interface KnownWork extends BuildWork {
  span: SpanIndex;
  parent: KnownWork | null;
  from: number;
  busyUs: number;
  heapGrowth: number;
  ended: boolean;
}

export class ProbedThread {
  readonly lane: LaneIndex;
  /** When the lane is in use. webpack's time is laid around that. */
  readonly taken: TimeRange[] = [];
  /** Of webpack's own code, without the loaders and plugins that the app has added. */
  readonly webpackSamples = new HeldSamples();
  private readonly works = new Map<number, KnownWork>();
  /** Work that has ended, whose last slices may still come. */
  private ending: number[] = [];
  /** By route: a leak builds up over many pages, of which most have ended. */
  private readonly heapGrowthOf = new Map<string, number>();
  /** Time given to work during a silence, until the probe says what really ran. */
  private readonly assumed: Claim[] = [];
  private readonly calls: CallSpans;
  private readonly heap: LiveHeap;
  private configWaitedTo = 0;
  private doing: DeclaredWork | null = null;
  private highestId = 0;
  private heardAt = 0;
  /** The lane is written up to here. */
  private now = 0;

  constructor(
    private readonly writing: SpanWriting,
    private readonly processSpan: SpanIndex,
    private readonly process: BuildProcess,
    readonly name: string,
  ) {
    this.lane = writing.builder.addLane(name);
    this.calls = new CallSpans(writing);
    this.heap = new LiveHeap(writing, processSpan);
  }

  take(event: BuildEvent<'begin' | 'end' | 'ran' | 'scripts' | 'doing' | 'blocked' | 'heap'>): void {
    if (event.type === 'doing') {
      this.doing = event.work ?? null;
      return;
    }
    this.heardAt = event.at;
    if (event.type === 'begin') this.begin(event.work);
    else if (event.type === 'end') this.end(event.id, event.at);
    else if (event.type === 'ran') this.takeReport(event);
    else if (event.type === 'scripts') this.divideConfig(event);
    else if (event.type === 'heap') this.takeHeap(event);
  }

  /** A busy loop runs no timer, so the system's look at the process stands in for the probe's report. */
  goOnTo(time: number, cpuShare: number): void {
    if (time - this.heardAt < SILENCE_US) return;
    const work = this.heldBy();
    if (!work) return;
    const last = this.assumed.at(-1);
    const from = Math.max(this.now, this.heardAt, work.from, last?.to ?? 0);
    if (time <= from) return;
    this.writing.ends.extend(work.span, time);
    if (cpuShare >= BLOCKED_CPU_SHARE) this.writing.builder.addInterval(this.lane, work.span, from, time);
    if (last?.span === work.span) last.to = time;
    else this.assumed.push({ span: work.span, from, to: time });
  }

  /** Makes its open work last until `time`. */
  extendTo(time: number): void {
    for (const work of this.works.values()) if (!work.ended) this.writing.ends.extend(work.span, time);
  }

  /** Its process has ended. */
  close(at: number): void {
    this.heldBy();
    for (const [id, work] of this.works) {
      if (!work.ended) this.writing.builder.addArgument(work.span, BUILD_ARGUMENT.unfinished, 'true');
      this.end(id, at);
    }
    this.forgetEnded();
    this.heap.endReading(at);
    this.doing = null;
  }

  /** The open route that has grown the heap most, if by much; else what holds the thread; else the latest open work. */
  work(residentBytes: number): BuildWork | null {
    const open = [...this.works.values()].filter(({ ended, category }) => !ended && category !== BUILD_CATEGORY.fetch);
    const growth = ({ name }: KnownWork) => this.heapGrowthOf.get(name) ?? 0;
    const [grower] = open.filter(({ category }) => ROUTE_WORK.includes(category)).sort((a, b) => growth(b) - growth(a));
    const held = this.heldBy();
    const isGrowerClear = grower && growth(grower) > residentBytes / 4;
    const chosen = isGrowerClear ? grower : (held ?? grower ?? open.at(-1));
    if (!chosen) return null;
    const { category, name, file } = routeOf(chosen) ?? chosen;
    return { category, name, file };
  }

  /** The work that the thread last entered, if that is still open. The probe may not have told of it yet. */
  private heldBy(): KnownWork | null {
    if (!this.doing) return null;
    if (this.doing.id > this.highestId) this.begin(this.doing);
    const work = this.works.get(this.doing.id);
    return work && !work.ended ? work : null;
  }

  private begin({ id, parent: parentId, from, category, name, args }: DeclaredWork): void {
    if (this.works.has(id)) return;
    this.highestId = Math.max(this.highestId, id);
    const { builder, shorten } = this.writing;
    const parent = this.works.get(parentId) ?? null;
    const span = builder.reserveSpan();
    const isFetch = category === BUILD_CATEGORY.fetch;
    const shown = isFetch ? keptUrl(name) : NAMED_BY_FILE.includes(category) ? shorten(name) : name;
    builder.startSpan(span, parent?.span ?? this.processSpan, from, category, shown, isFetch);
    const file = args?.[BUILD_ARGUMENT.file];
    for (const [key, value] of Object.entries(args ?? {}))
      builder.addArgument(span, key, value === file ? shorten(value) : value);
    const amounts = { busyUs: 0, heapGrowth: 0 };
    const work = { category: category as BuildCategory, name: shown, file: file ? shorten(file) : null };
    this.works.set(id, { ...work, ...amounts, span, parent, from, ended: false });
  }

  private end(id: number, at: number): void {
    const work = this.works.get(id);
    if (!work || work.ended) return;
    work.ended = true;
    this.ending.push(id);
    this.writing.ends.extend(work.span, at);
    this.writing.builder.endSpan(work.span);
  }

  private takeHeap(event: BuildEvent<'heap'>): void {
    const stackAt = stacksOf(event, this.writing.shorten);
    this.writing.totals.addHeap(this.process.id, event, stackAt);
    this.heap.addReading(event, stackAt);
  }

  private takeReport(event: BuildEvent<'ran'>): void {
    for (const { span, from, to } of this.assumed.splice(0)) this.writing.builder.withdrawInterval(span, from, to);
    const stackAt = stacksOf(event, this.writing.shorten);
    if (event.stacks) this.process.collectingUs ??= 0;
    const inTimeOrder = (a: SliceRow | WaitRow, b: SliceRow | WaitRow) => a[1] - b[1];
    const ofPlugins: SliceRow[] = [];
    for (const slice of event.webpackSlices ?? []) {
      const [, from, busyUs, , stack, , isCollecting] = slice;
      if (isOfApp(stackAt(stack))) ofPlugins.push(slice);
      else this.webpackSamples.add({ from, to: from + busyUs, path: pathOf(stackAt(stack), isCollecting) });
    }
    const slices = ofPlugins.length > 0 ? [...event.slices, ...ofPlugins].sort(inTimeOrder) : event.slices;
    for (const slice of slices) this.addSlice(slice, stackAt(slice[4]));
    for (const slice of [...event.slices, ...(event.webpackSlices ?? [])]) {
      const [id, , busyUs, , stack, , isCollecting] = slice;
      if (stack !== undefined) this.writing.totals.addSlice(this.sourceOf(id, stackAt(stack)), slice);
      if (isCollecting) this.process.collectingUs = (this.process.collectingUs ?? 0) + busyUs;
    }
    for (const wait of [...(event.waits ?? [])].sort(inTimeOrder)) this.addWait(wait, stackAt(wait[3]));
    this.forgetEnded();
  }

  private sourceOf(id: number, stack: CallStack): Source {
    const known = this.works.get(id);
    const route = known && routeOf(known);
    const work = route ?? (known && ancestorIn(NAMED_IN_TOTALS, known));
    const named = work ? { category: work.category, name: work.name, file: route ? route.file : null } : null;
    return { process: this.process.id, work: named, stack };
  }

  private addSlice(
    [id, earliest, busyUs, heapGrowth, , blockedUs = 0, isCollecting]: SliceRow,
    stack: CallStack,
  ): void {
    const work = this.works.get(id) ?? null;
    if (work) this.addUsage(work, busyUs, heapGrowth);
    if (busyUs + blockedUs <= 0) return;
    const from = Math.max(this.now, earliest);
    this.now = from + busyUs + blockedUs;
    const path = pathOf(stack, isCollecting);
    if (work?.category === BUILD_CATEGORY.configLoad) path.unshift(...this.calls.scriptOf(stack, work));
    const span = this.calls.cover(work?.span ?? this.processSpan, path, { from, to: this.now });
    if (busyUs > 0) this.writing.builder.addInterval(this.lane, span, from, from + busyUs);
    const last = this.taken[this.taken.length - 1];
    if (last?.to === from) last.to = this.now;
    else this.taken.push({ from, to: this.now });
  }

  private addUsage(work: KnownWork, busyUs: number, heapGrowth: number): void {
    work.busyUs += busyUs;
    work.heapGrowth += heapGrowth;
    const route = routeOf(work)?.name;
    if (route) this.heapGrowthOf.set(route, (this.heapGrowthOf.get(route) ?? 0) + heapGrowth);
  }

  /** The config's waiting goes to the script that asked for it. Where several wait at once, it goes to the first. */
  private addWait(wait: WaitRow, stack: CallStack): void {
    const [id, start, waitingUs, , kind, target] = wait;
    const { own } = originOf(stack);
    if (this.process.role === PROCESS_ROLE.devServer && waitingUs > 0 && (own || kind === 'request'))
      this.writing.builder.build.devWaits.push({ from: start, to: start + waitingUs, kind, target, own });
    this.writing.totals.addWait(this.sourceOf(id, stack), wait);
    const work = this.works.get(id);
    if (work?.category !== BUILD_CATEGORY.configLoad) return;
    const script = this.calls.scriptOf(stack, work);
    const range = { from: Math.max(start, this.configWaitedTo), to: start + waitingUs };
    if (script.length === 0 || range.to <= range.from) return;
    this.calls.cover(work.span, script, range);
    this.configWaitedTo = range.to;
  }

  private forgetEnded(): void {
    for (const id of this.ending) {
      const { span, heapGrowth } = this.works.get(id) as KnownWork;
      if (heapGrowth >= NOTABLE_HEAP_GROWTH)
        this.writing.builder.addArgument(span, BUILD_ARGUMENT.heapGrowth, String(heapGrowth));
      this.works.delete(id);
    }
    this.ending = [];
  }

  /** A recording without stacks has only each script's sums. They are laid one after another, in place of the reading's own time. */
  private divideConfig({ id, scripts, at }: BuildEvent<'scripts'>): void {
    const load = this.works.get(id);
    if (!load || scripts.length === 0) return;
    const { builder, shorten } = this.writing;
    const to = Math.max(this.now, at);
    const total = scripts.reduce((sum, [, runningUs, waitingUs]) => sum + runningUs + waitingUs, 0);
    const scale = Math.min(1, (to - load.from) / Math.max(1, total));
    builder.withdrawInterval(load.span, load.from, to);
    let [from, busyLeft] = [load.from, load.busyUs];
    for (const [script, runningUs, waitingUs] of scripts) {
      const range = { from, to: from + Math.floor((runningUs + waitingUs) * scale) };
      const span = this.calls.cover(load.span, [labelOfScript(shorten(script), load)], range);
      const busyUs = Math.min(busyLeft, Math.floor(runningUs * scale));
      builder.addInterval(this.lane, span, from, from + busyUs);
      busyLeft -= busyUs;
      from = range.to;
    }
    builder.addInterval(this.lane, load.span, from, Math.min(to, from + busyLeft));
    this.now = to;
    this.taken.push({ from: load.from, to });
  }
}

/** The nearest work in one of the categories, starting with this one. */
function ancestorIn(categories: string[], work: KnownWork): KnownWork | null {
  let found: KnownWork | null = work;
  while (found && !categories.includes(found.category)) found = found.parent;
  return found;
}

const routeOf = (work: KnownWork): KnownWork | null => ancestorIn(ROUTE_WORK, work);
