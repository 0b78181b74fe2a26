// What ran in the time that no rule explains.

import { groupedBy } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY, type HeavySpans, PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import { groupsAt } from '../../trace-store/queries/groups.ts';
import { FIRST_FILE, SAYS } from '../../trace-store/queries/modules/modules.ts';
import { idOfSpan } from '../../trace-store/queries/trees/node-ids.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import type { Build } from '../model/read-build.ts';
import { coveredUs, hullOf, overlapUs } from '../periods.ts';
import type { Suspect } from '../rules/rule.ts';
import { during } from './causes.ts';

const HEAVIEST_SPANS = 5;
const NEXTS_ROLES: string[] = Object.values(PROCESS_ROLE);

/** The groups that ran longest outside any module. */
function heaviestGroups({ snapshot, modules: { moduleAt, says }, bundler }: Build): HeavySpans[] {
  const { labels } = snapshot.store;
  const duration = snapshot.whole.column('duration');
  const groups = groupsAt(snapshot);
  const [units, counts] = [0, 0].map(() => new Float64Array(labels.groupCount));
  for (let at = ROOT + 1; at < groups.length; at++) {
    if (moduleAt[at] >= FIRST_FILE) continue;
    units[groups[at]] += duration.selfUnits(at);
    counts[groups[at]]++;
  }
  // Webpack's outer spans run all along, beside the work that is done in them.
  const isOuter = (title: string) => bundler === 'webpack' && /^(add-entry|make|run-webpack.*|next-build)$/.test(title);
  return [...units.keys()]
    .filter((group) => units[group] > 0 && says[group] !== SAYS.recordedFile)
    .map((id) => ({
      ...labels.groupName(id),
      count: counts[id],
      wallUs: units[id] / duration.unitsPerValue,
      evidence: { subject: { kind: 'group', id, detail: 0 } as const, node: null, range: null },
    }))
    .filter(({ title }) => !isOuter(title));
}

/** Programs that Next.js did not start, such as a script that runs before it, for the time that they ran alone. */
function otherPrograms({ spans, snapshot }: Build): HeavySpans[] {
  const processes = spans.inCategory(BUILD_CATEGORY.process);
  const nexts = processes.filter((at) => NEXTS_ROLES.includes(spans.words(at).name)).map(spans.range);
  const others = groupedBy(processes, (at) => spans.words(at).name);
  return [...others]
    .filter(([role]) => !NEXTS_ROLES.includes(role))
    .map(([title, own]) => {
      const ranges = own.map(spans.range);
      const evidence = { subject: null, node: idOfSpan(snapshot.tree.span[own[0]]), range: hullOf(ranges) };
      return {
        category: BUILD_CATEGORY.process,
        title,
        count: own.length,
        wallUs: coveredUs(ranges) - overlapUs(ranges, nexts),
        evidence,
      };
    });
}

/** For each phase's name, the time that neither a suspect's spans nor the bundler's cover. */
function uncoveredPhases(build: Build, suspects: Suspect[]): HeavySpans[] {
  const { phases, spans, bundler } = build;
  const bundling =
    bundler === 'webpack'
      ? phases.filter(({ name }) => name === 'compile' || name === 'file tracing')
      : spans.named('write all entrypoints to disk', 'shutdown project').map(spans.range);
  const covered = [...bundling, ...suspects.flatMap((suspect) => suspect.spans?.map(spans.range) ?? [])];
  return [...groupedBy(phases, ({ name }) => name)]
    .filter(([name]) => !['type check', 'lint', 'serve'].includes(name) && (name !== 'compile' || bundler === null))
    .map(([title, own]) => {
      const wallUs = coveredUs(own) - overlapUs(own, covered);
      return { category: BUILD_CATEGORY.phase, title, count: own.length, wallUs, evidence: during(hullOf(own)) };
    });
}

/** They can overlap, as a program does with the phase that it runs in. */
export function heaviestUnexplained(build: Build, suspects: Suspect[], unexplainedUs: number): HeavySpans[] {
  if (unexplainedUs === 0) return [];
  const isInBundler = build.costs.excessUs > unexplainedUs / 10 || build.isDev;
  return [...otherPrograms(build), ...uncoveredPhases(build, suspects), ...(isInBundler ? heaviestGroups(build) : [])]
    .map((spans) => ({ ...spans, wallUs: Math.round(Math.min(spans.wallUs, unexplainedUs)) }))
    .filter(({ wallUs }) => wallUs >= unexplainedUs / 20)
    .sort((a, b) => b.wallUs - a.wallUs)
    .slice(0, HEAVIEST_SPANS);
}
