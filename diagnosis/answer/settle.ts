// Runs the rules, and gives each part of the build to at most one of the suspects that claim it.
import type { CauseKind } from '../../trace-store/protocol/index.ts';
import type { Costs, Parts } from '../costs/costs.ts';
import type { Build } from '../model/build.ts';
import type { Rule, Suspect } from '../rules/rule.ts';

/** The more telling explanation comes first: files that an import pattern took in are no barrel file's, for example. */
const PRECEDENCE: Record<CauseKind, number> = {
  'out-of-memory': 0,
  hang: 0,
  invalidation: 1,
  'file-tracing': 2,
  'import-pattern': 3,
  loader: 4,
  css: 4,
  package: 5,
  module: 6,
  workers: 7,
  function: 7,
  plugin: 7,
  layout: 7.5,
  script: 8,
  memory: 8,
  'garbage-collection': 8,
  prerender: 8,
  'type-check': 8,
  config: 8,
  hook: 8,
  'route-compile': 8,
  'source-maps': 8,
  machine: 8,
};

export interface SettledSuspect extends Omit<Suspect, keyof Parts> {
  kind: CauseKind;
  /** What is left to it of the parts that it claimed. */
  kept: Parts;
  wallUs: number;
}

/** It names a suspect from one snapshot of a growing trace to the next. */
export const keyOf = ({ kind, culprit }: { kind: CauseKind; culprit: string }): string => `${kind} ${culprit}`;

export const rulesFor = (build: Build, rules: Rule[]): Rule[] =>
  rules.filter(({ needs }) => needs.every((detail) => build.shows.includes(detail)));

export function settledSuspects(build: Build, costs: Costs, rules: Rule[]): SettledSuspect[] {
  const suspects = rulesFor(build, rules).flatMap(({ kind, find }) =>
    find(build, costs).map(({ modules = [], work = [], code = [], phases = [], ...suspect }) => ({
      ...suspect,
      kind,
      claimed: { modules, work, code, phases },
      claimSize: modules.length + work.length + code.length + phases.length,
    })),
  );
  // Within a kind the smaller claim is the more exact one, as a slow file is beside type checking as a whole.
  suspects.sort(
    (a, b) =>
      PRECEDENCE[a.kind] - PRECEDENCE[b.kind] || a.claimSize - b.claimSize || keyOf(a).localeCompare(keyOf(b), 'en'),
  );

  const taken = new Set<Parts[keyof Parts][number]>();
  const take = <Part extends Parts[keyof Parts][number]>(parts: Part[]) =>
    parts.filter((part) => !taken.has(part) && taken.add(part));
  return suspects.map(({ claimed, claimSize, ...suspect }) => {
    const kept = {
      modules: take(claimed.modules),
      work: take(claimed.work),
      code: take(claimed.code),
      phases: take(claimed.phases),
    };
    return { ...suspect, kept, wallUs: suspect.wallUs ?? suspect.slowsAllByUs ?? costs.of(kept) };
  });
}
