// Next.js's own spans in a whole build. Other sources have the time of Turbopack and of the workers that these wait for,
// so only webpack's have self time.
import { UNKNOWN_SETTINGS } from '../../protocol/app-settings.ts';
import { NO_RECORDED_CODE } from '../../protocol/recorded-code.ts';
import type { BuildPhase, RecordedBuild } from '../../protocol/whole-build.ts';
import { TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';
import type { SpanIndex } from '../../store/indexes.ts';
import type { NextPlacement, NextSpan } from '../nextjs/nextjs.ts';
import { DEV_START_SPAN, PHASE_OF_NEXT_SPAN, phasesOf } from './phases.ts';
import type { Claim } from './shared-thread.ts';
import type { SpanEnds } from './span-ends.ts';

/** These, and all below them, are webpack's. */
const WEBPACK_SPAN = /^(run-webpack-compiler|webpack-compilation|webpack-invalidated|add-entry|build-module)/;

/** What the spans say of the build as a whole. */
export class NextFacts {
  readonly steps: BuildPhase[] = [];
  version: string | null = null;
  mode: RecordedBuild['mode'] = null;
  usesWebpack = false;
  lastEnd = 0;

  take({ name, start, end, tag }: NextSpan): void {
    const phase = PHASE_OF_NEXT_SPAN.get(name);
    if (phase) this.steps.push({ name: phase, from: start, to: end });
    if (name === DEV_START_SPAN) this.steps.push({ name: 'serve', from: end, to: Number.POSITIVE_INFINITY });
    if (name === 'next-build') this.mode = 'build';
    if (name === DEV_START_SPAN || name === 'hot-reloader') this.mode = 'dev';
    if (name === 'next-build' || name === 'hot-reloader') this.version = tag('version') ?? this.version;
    this.usesWebpack ||= WEBPACK_SPAN.test(name);
    this.lastEnd = Math.max(this.lastEnd, end);
  }
}

export const UNKNOWN_BUILD: RecordedBuild = {
  command: null,
  folder: null,
  startedAtMs: null,
  nextVersion: null,
  bundler: null,
  mode: null,
  probed: false,
  wallUs: 0,
  exit: null,
  phases: [],
  processes: [],
  nextProcess: null,
  deaths: [],
  peak: null,
  limitBytes: null,
  machine: null,
  settings: UNKNOWN_SETTINGS,
  code: NO_RECORDED_CODE,
  notes: [],
};

/** For a project's JSON trace, read beside the Turbopack trace of the same run. */
export function describeUnrecordedBuild(builder: TraceBuilder): Pick<NextPlacement, 'activityOf' | 'onSpan'> {
  const facts = new NextFacts();
  builder.build.describe = () => ({
    ...UNKNOWN_BUILD,
    nextVersion: facts.version,
    bundler: 'turbopack',
    mode: facts.mode,
    wallUs: facts.lastEnd,
    phases: phasesOf(facts.steps, facts.lastEnd),
  });
  return { activityOf: () => 'waits', onSpan: (span) => facts.take(span) };
}

export class RecordedNextSpans implements NextPlacement {
  readonly facts = new NextFacts();
  /** The process's memory is sampled already, and these would pass for Turbopack's. */
  readonly samples = false;
  private readonly parents = new Map<SpanIndex, SpanIndex>();
  private readonly ofWebpack = new Set<SpanIndex>();
  /** Self time waits here until its span's ancestors, which are written later, tell whose it is. */
  private undecided: Claim[] = [];

  constructor(
    private readonly builder: TraceBuilder,
    private readonly ends: SpanEnds,
    private readonly monotonicUs: number,
  ) {}

  timeOf(timestampUs: number): number {
    return timestampUs - this.monotonicUs;
  }

  onSpan(next: NextSpan): void {
    this.facts.take(next);
    this.parents.set(next.span, next.parent);
    if (WEBPACK_SPAN.test(next.name)) this.ofWebpack.add(next.span);
    this.ends.extend(next.span, next.end);
  }

  onSelfTime(span: SpanIndex, from: number, to: number): void {
    this.undecided.push({ span, from, to });
  }

  /** The self time that has turned out to be webpack's since the last call. */
  takeWebpackClaims(): Claim[] {
    const claims: Claim[] = [];
    this.undecided = this.undecided.filter((claim) => {
      const isOfWebpack = this.isOfWebpack(claim.span);
      if (isOfWebpack) claims.push(claim);
      return isOfWebpack === null;
    });
    return claims;
  }

  /** A span is written at its end, so a process that dies leaves children without parents. */
  standInForUnwritten(): void {
    for (const [, parent] of this.parents) {
      if (parent === TOP_LEVEL || this.parents.has(parent)) continue;
      this.parents.set(parent, TOP_LEVEL);
      // It starts with its earliest child.
      this.builder.startSpan(parent, TOP_LEVEL, this.facts.lastEnd, 'nextjs', '(unfinished)', true);
      this.builder.endSpan(parent);
    }
  }

  private isOfWebpack(span: SpanIndex): boolean | null {
    const path: SpanIndex[] = [];
    let at: SpanIndex | undefined = span;
    // In a damaged file, the chain of parents can be a loop.
    for (; at && !this.ofWebpack.has(at) && path.length < 1000; at = this.parents.get(at)) path.push(at);
    if (at === undefined) return null;
    if (!this.ofWebpack.has(at)) return false;
    for (const below of path) this.ofWebpack.add(below);
    return true;
  }
}
