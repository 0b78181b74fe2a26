// What ran in the time that no rule explains.
import { groupedBy } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY, type HeavySpans, isKnownRole } from '../../trace-store/protocol/index.ts';
import { type Build, workOf } from '../model/build.ts';
import { coveredUs, hullOf, overlapUs } from '../periods.ts';
import type { Inquiry } from './inquiry.ts';
import { within } from './parts.ts';

const LISTED = 5;

/** Programs that Next.js did not start, such as a script that runs before it, for the time that they ran alone. */
function otherPrograms(build: Build): HeavySpans[] {
  const processes = workOf(build, 'process');
  const ofNext = processes.filter(({ name }) => isKnownRole(name));
  const others = processes.filter(({ name }) => !isKnownRole(name));
  return Array.from(
    groupedBy(others, ({ name }) => name),
    ([title, runs]) => ({
      category: BUILD_CATEGORY.process,
      title,
      count: runs.length,
      ...within(coveredUs(runs) - overlapUs(runs, ofNext), hullOf(runs) ?? build.range, runs[0].node),
    }),
  );
}

function unclaimedPhases({ build, costs, suspects }: Inquiry): HeavySpans[] {
  const claimed = suspects.flatMap(({ kept }) => kept.phases);
  return [...groupedBy(build.phases, ({ name }) => name)]
    .filter(([name]) => name !== 'serve' && !claimed.includes(name))
    .map(([title, periods]) => ({
      category: BUILD_CATEGORY.phase,
      title,
      count: periods.length,
      ...within(costs.of({ phases: [title] }), hullOf(periods) ?? build.range),
    }));
}

/** They can overlap, as a program does with the phase that it runs in. */
export function heaviestUnexplained(inquiry: Inquiry, unexplainedUs: number): HeavySpans[] {
  const { build, costs } = inquiry;
  if (unexplainedUs < costs.noticeableUs) return [];
  const isInBundler = costs.excessUs > unexplainedUs / 10 || build.isDev;
  return [...otherPrograms(build), ...unclaimedPhases(inquiry), ...(isInBundler ? build.heaviestGroups : [])]
    .map((spans) => ({ ...spans, wallUs: Math.round(Math.min(spans.wallUs, unexplainedUs)) }))
    .filter(({ wallUs }) => wallUs >= unexplainedUs / 20)
    .sort((a, b) => b.wallUs - a.wallUs)
    .slice(0, LISTED);
}
