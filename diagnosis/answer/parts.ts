// Splits a cost into parts that can each be checked against the trace.
import { sumOf } from '../../trace-store/base/lists.ts';
import type { CostPart, Evidence, TimeRange, TracedTime } from '../../trace-store/protocol/index.ts';
import type { Parts } from '../costs/costs.ts';
import { fileCountOf } from '../model/build.ts';
import { ownerOf } from '../model/code.ts';
import type { ChosenSpans, FoundSpans } from '../model/evidence.ts';
import { hullOf, lengthUs } from '../periods.ts';
import { counted } from '../words/amounts.ts';
import { during, type Inquiry } from './inquiry.ts';

/** Leads to some spans, which only the trace can do. The key goes on naming them while the trace grows. */
export type Locate = (key: string, spans: ChosenSpans) => FoundSpans;

/** Two figures that differ by less than this share are the same figure. */
const ROUNDING = 0.01;

const isSame = (us: number, otherUs: number): boolean => Math.abs(us - otherUs) <= ROUNDING * us;

export const wallUsOf = (times: { wallUs: number }[]): number => sumOf(times, ({ wallUs }) => wallUs);

/** Time that has no spans of its own, and lies within a range. */
export const within = (wallUs: number, range: TimeRange, node: Evidence['node'] = null): TracedTime => ({
  wallUs,
  evidence: { ...during({ from: range.from, to: range.to }), node },
  shown: { us: lengthUs(range), by: 'clock' },
});

function partOfSpans(name: string, wallUs: number, { evidence, durationUs, cpuUs }: FoundSpans): CostPart {
  const isCpuNearer = Math.abs(cpuUs - wallUs) < Math.abs(durationUs - wallUs);
  const shown = isCpuNearer ? ({ us: cpuUs, by: 'cpu' } as const) : ({ us: durationUs, by: 'duration' } as const);
  return { name, wallUs, basis: isSame(wallUs, shown.us) ? 'measured' : 'apportioned', evidence, shown };
}

function moduleParts({ build, costs }: Inquiry, key: string, { modules }: Parts, locate: Locate): CostPart[] {
  if (modules.length === 0) return [];
  const ownUs = sumOf(modules, (module) => module.ownUs);
  const own = `compiling ${counted(fileCountOf(modules), 'module')}`;
  const shareUs = costs.of({ modules }) - ownUs;
  const common = locate('common work', { isCommonWork: true });
  // Webpack's common work is what is left of its compiling, and has no spans to itself.
  const share: TracedTime =
    build.bundler === 'turbopack' || build.input === 'turbopack'
      ? { wallUs: shareUs, evidence: common.evidence, shown: { us: common.durationUs, by: 'duration' } }
      : within(shareUs, hullOf(build.shared.periods) ?? build.range);
  return [
    partOfSpans(own, ownUs, locate(`modules of ${key}`, { modules })),
    { name: 'bundling and other common work', basis: 'apportioned', ...share },
  ];
}

function workParts({ costs }: Inquiry, key: string, { work, code }: Parts, locate: Locate): CostPart[] {
  const range = hullOf([...work, ...code]);
  if (!range) return [];
  const wallUs = costs.of({ work, code });
  const owners = new Set(code.map(ownerOf));
  const othersCode = costs.code.filter((use) => !owners.has(ownerOf(use)));
  const found = locate(`work of ${key}`, { work, code, othersCode });
  const whole = partOfSpans('running', wallUs, found);
  if (whole.basis === 'measured' || found.cpuUs > wallUs) return [whole];
  return [
    partOfSpans('running', found.cpuUs, found),
    { name: 'waiting', basis: 'measured', ...within(wallUs - found.cpuUs, range, found.evidence.node) },
  ];
}

/** A phase can come twice, and each time then has its share of the phase's cost. */
function phaseParts({ build, costs }: Inquiry, { phases }: Parts): CostPart[] {
  return phases.flatMap((name) => {
    const periods = build.phases.filter((phase) => phase.name === name);
    const rate = costs.of({ phases: [name] }) / (sumOf(periods, lengthUs) || 1);
    return periods.map((period) => ({
      name: `${isSame(1, rate) ? 'the' : 'other time in the'} phase “${name}”`,
      basis: periods.length === 1 || isSame(1, rate) ? 'measured' : 'apportioned',
      ...within(rate * lengthUs(period), period),
    }));
  });
}

/** Parts come to more than their cost where work went on side by side. Those that are no exact figure give way first. */
function fitTo(wallUs: number, parts: CostPart[]): void {
  const excessUs = wallUsOf(parts) - wallUs;
  const inexact = parts.filter((part) => !isSame(part.wallUs, part.shown.us));
  const shrinking = wallUsOf(inexact) > Math.abs(excessUs) ? inexact : parts;
  const scale = 1 - excessUs / (wallUsOf(shrinking) || 1);
  let [exactUs, roundedUs] = [0, 0];
  for (const part of parts) {
    const partScale = shrinking.includes(part) ? scale : 1;
    exactUs += part.wallUs * partScale;
    part.wallUs = Math.round(exactUs) - roundedUs;
    roundedUs += part.wallUs;
    if (!isSame(1, partScale)) part.basis = 'apportioned';
  }
}

/** The parts of what `kept` costs, the largest first. They add up to `wallUs`, which is a whole number. */
export function partsOf(inquiry: Inquiry, key: string, kept: Parts, wallUs: number, locate: Locate): CostPart[] {
  const parts = [
    ...moduleParts(inquiry, key, kept, locate),
    ...workParts(inquiry, key, kept, locate),
    ...phaseParts(inquiry, kept),
  ].filter((part) => part.wallUs >= 1);
  // A cost is more than its parts where it lies within other work, as that of a slow machine does.
  const partsUs = wallUsOf(parts);
  if (wallUs > partsUs && !isSame(wallUs, partsUs)) {
    parts.push({ name: 'delay to other work', basis: 'apportioned', ...within(wallUs - partsUs, inquiry.build.range) });
  }
  fitTo(wallUs, parts);
  return parts.filter((part) => part.wallUs > 0).sort((a, b) => b.wallUs - a.wallUs);
}
