// The answer as `spanscope explain --json` and the MCP tool give it. Only what is named here is published.

import { claimOf } from '../../diagnosis/index.ts';
import { type Cause, type DevTimes, displayName, type Explanation, type MemoryRise } from '../../trace-store/index.ts';

export const millisecondsSince = (start: number) => (time: number) => Math.round((time - start) * 1000) / 1e6;

export const causeJson = (cause: Cause) => ({
  kind: cause.kind,
  culprit: cause.culprit,
  edit: cause.edit,
  line: cause.line,
  chain: cause.chain,
  routes: cause.routes,
  wallUs: cause.wallUs,
  memoryBytes: cause.memoryBytes,
  basis: cause.basis,
  parts: cause.parts.map(({ name, wallUs, basis }) => ({ name, wallUs, basis })),
  summary: `${claimOf(cause)} ${cause.summary}`,
  advice: cause.advice,
});

export function riseJson({ from, to, series, fromBytes, toBytes, keepers }: MemoryRise, start: number) {
  const ms = millisecondsSince(start);
  return {
    fromMs: ms(from),
    toMs: ms(to),
    memoryKind: series,
    fromBytes,
    toBytes,
    keepers: keepers.map(({ kind, name, bytes }) => ({ kind, name, bytes })),
  };
}

const devTimesJson = (times: DevTimes | null, start: number) =>
  times && {
    count: times.count,
    medianUs: times.medianUs,
    slowest: times.slowest.map(({ name, from, wallUs, parts }) => ({
      name,
      fromMs: millisecondsSince(start)(from),
      wallUs,
      parts: parts.map(({ name, wallUs }) => ({ name, wallUs })),
    })),
  };

export function explanationJson(explanation: Explanation) {
  const { headline, start, wallUs, exit, peak, phases, causes, cache, unexplained, rises, notes } = explanation;
  const ms = millisecondsSince(start);
  return {
    headline,
    outcome: explanation.outcome,
    partial: explanation.partial,
    wallUs,
    exit: exit && { status: exit.status, signal: exit.signal },
    peak: peak && {
      residentBytes: peak.residentBytes,
      atMs: ms(peak.at),
      limitBytes: peak.limitBytes,
      processes: peak.processes.map(({ role, residentBytes }) => ({ role, residentBytes })),
    },
    phases: phases.map(({ name, from, to }) => ({ name, fromMs: ms(from), toMs: ms(to) })),
    causes: causes.map(causeJson),
    cache: cache && {
      state: cache.state,
      reason: cache.reason,
      compileUs: cache.compileUs,
      writingUs: cache.writingUs,
      advice: cache.advice,
    },
    dev: explanation.dev && {
      pageLoads: devTimesJson(explanation.dev.pageLoads, start),
      edits: devTimesJson(explanation.dev.edits, start),
    },
    unexplained: {
      wallUs: unexplained.wallUs,
      spans: unexplained.spans.map((row) => ({ name: displayName(row), count: row.count, wallUs: row.wallUs })),
    },
    rises: rises.map((rise) => riseJson(rise, start)),
    notes,
  };
}
