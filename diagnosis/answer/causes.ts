// Runs the rules, and decides which of their suspects are causes.

import { largest, sumOf } from '../../trace-store/base/lists.ts';
import type { Cause, Evidence, TimeRange } from '../../trace-store/protocol/index.ts';
import { idOfSpan } from '../../trace-store/queries/trees/node-ids.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Build } from '../model/read-build.ts';
import { hullOf } from '../periods.ts';
import { RULES } from '../rules/list.ts';
import type { Suspect } from '../rules/rule.ts';

/** A cause is worth this long, and these shares of the framework's fixed cost, of what larger causes leave, and of all. */
const LEAST_US = 2e6;
const LEAST_OF_FRAMEWORK = 0.25;
const LEAST_OF_REST = 0.1;
const LEAST_OF_ALL = 0.06;

/** The framework's cost is the same for every app, so it tells how fast the machine was. */
export const noticeableUs = ({ costs }: Build): number => Math.max(LEAST_US, LEAST_OF_FRAMEWORK * costs.frameworkUs);

export function suspectsOf(build: Build): Suspect[] {
  return RULES.flatMap((rule) => {
    const suspects = rule(build);
    for (const { modules = [], spans = [] } of suspects) {
      build.costs.claim(modules);
      for (const at of spans) build.claimedSpans.add(at);
    }
    return suspects;
  });
}

/** What ended the build first, then by cost. `busyUs` is the wall-clock time, less that in which a dev server idled. */
export function guiltyOf(build: Build, suspects: Suspect[], busyUs: number): Suspect[] {
  const guilty: Suspect[] = [];
  const ranked = (some: Suspect[]) =>
    [...some].sort((a, b) => Number(b.endedBuild ?? 0) - Number(a.endedBuild ?? 0) || b.wallUs - a.wallUs);
  let restUs = busyUs;
  for (const suspect of ranked(suspects)) {
    const isLarge = suspect.wallUs >= Math.max(noticeableUs(build), LEAST_OF_REST * restUs, LEAST_OF_ALL * busyUs);
    if (!suspect.describe || !(isLarge || suspect.kind === 'out-of-memory')) continue;
    guilty.push(suspect);
    restUs -= suspect.wallUs;
  }

  // The machine's cost lies within everything else's, and work in different phases can overlap.
  const isMachine = ({ kind }: Suspect) => kind === 'machine';
  const machineUs = Math.min(
    busyUs,
    sumOf(guilty.filter(isMachine), ({ wallUs }) => wallUs),
  );
  const othersUs = sumOf(guilty, (suspect) => (isMachine(suspect) ? 0 : suspect.wallUs));
  const scale = (busyUs - machineUs) / Math.max(busyUs, othersUs);
  const scaled = (suspect: Suspect): Suspect => ({ ...suspect, wallUs: suspect.wallUs * scale, basis: 'apportioned' });
  return ranked(guilty.map((suspect) => (scale < 1 && !isMachine(suspect) ? scaled(suspect) : suspect)));
}

export const keyOf = ({ kind, culprit }: Pick<Cause, 'kind' | 'culprit'>): string => `${kind} ${culprit}`;

export function memberTestOf(
  { modules: { moduleAt, packageOfModule } }: Build,
  { modules = [], spans = [] }: Suspect,
): (at: Position) => boolean {
  const isMember = new Uint8Array(packageOfModule.length);
  for (const module of modules) isMember[module] = 1;
  const named = new Set(spans);
  return named.size > 0 ? (at) => isMember[moduleAt[at]] === 1 || named.has(at) : (at) => isMember[moduleAt[at]] === 1;
}

function rangeOfModules(build: Build, suspect: Suspect): TimeRange | null {
  const { snapshot } = build;
  const isMember = memberTestOf(build, suspect);
  const { parent, after } = snapshot.tree;
  let range: TimeRange | null = null;
  let coveredUntil = 0;
  for (const at of build.modules.tops) {
    if (at < coveredUntil || !isMember(at) || isMember(parent[at])) continue;
    range ??= build.spans.range(at);
    range.from = Math.min(range.from, snapshot.start(at));
    range.to = Math.max(range.to, snapshot.end(at));
    coveredUntil = after[at];
  }
  return range;
}

export const during = (range: TimeRange | null): Evidence => ({ subject: null, node: null, range });

export function evidenceOf(build: Build, suspect: Suspect): Evidence {
  const { snapshot, spans: reader } = build;
  const { modules = [], spans = [] } = suspect;
  if (modules.length + spans.length === 0) {
    const phases = build.phases.filter(({ name }) => suspect.kind === 'type-check' && name === 'type check');
    return during(hullOf(phases) ?? build.range);
  }
  return {
    subject: { kind: 'cause', id: snapshot.store.strings.intern(keyOf(suspect)), detail: 0 },
    node: spans.length > 0 ? idOfSpan(snapshot.tree.span[largest(spans, reader.lengthUs)]) : null,
    range: spans.length > 0 ? hullOf(spans.map(reader.range)) : rangeOfModules(build, suspect),
  };
}

export function causeOf(build: Build, suspect: Suspect): Cause {
  const { kind, culprit, basis, describe } = suspect;
  const {
    edit,
    chain = [],
    routes = [],
    memoryBytes = null,
    summary,
    advice,
  } = (describe as NonNullable<typeof describe>)();
  const wallUs = Math.round(suspect.wallUs);
  return {
    kind,
    culprit,
    edit,
    chain,
    routes,
    wallUs,
    memoryBytes,
    basis,
    summary,
    advice,
    evidence: evidenceOf(build, suspect),
  };
}
