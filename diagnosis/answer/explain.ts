// Puts the explanation of a build together.
import { CAUSE_KINDS, type Explanation } from '../../trace-store/protocol/index.ts';
import { hullOf, lengthUs } from '../periods.ts';
import { RULES } from '../rules/list.ts';
import { cacheVerdictOf } from './cache.ts';
import { causeOf, guiltyOf } from './causes.ts';
import { devTimesOf } from './dev-times.ts';
import { during, type Inquiry } from './inquiry.ts';
import { type Locate, partsOf } from './parts.ts';
import { headlineOf, notesOf, verdictOf } from './sentences.ts';
import { keyOf, rulesFor, type SettledSuspect } from './settle.ts';
import { sharesOf } from './shares.ts';

function findCauses(inquiry: Inquiry, locate: Locate): Pick<Explanation, 'causes' | 'shares' | 'unexplained'> {
  const { build, costs, suspects, activeUs } = inquiry;
  if (build.input === 'other') return { causes: [], shares: [], unexplained: { wallUs: 0, spans: [] } };
  const evidenceOf = (suspect: SettledSuspect) => {
    const { modules, work, code, phases } = suspect.kept;
    if (modules.length + work.length + code.length > 0) return locate(keyOf(suspect), suspect.kept).evidence;
    return during(hullOf(build.phases.filter(({ name }) => phases.includes(name))) ?? build.range);
  };
  const causes = guiltyOf(suspects, costs, activeUs).map((guilty) => {
    const parts = partsOf(inquiry, keyOf(guilty), guilty.kept, Math.round(guilty.wallUs), locate);
    return causeOf(guilty, parts, evidenceOf(guilty));
  });
  return { causes, ...sharesOf(inquiry, causes, locate) };
}

export function explain(inquiry: Inquiry, locate: Locate): Explanation {
  const { build } = inquiry;
  const { input, outcome, nextVersion, range, exit, peak, processPeak, rises } = build;
  const rules = rulesFor(build, RULES);
  const found = findCauses(inquiry, locate);
  return {
    input,
    headline: headlineOf(build, found.causes),
    verdict: verdictOf(build, found),
    outcome,
    partial: false,
    visibleKinds: CAUSE_KINDS.filter((kind) => rules.some((rule) => rule.kind === kind)),
    nextVersion,
    start: range.from,
    wallUs: lengthUs(range),
    exit,
    peak,
    processPeak,
    phases: build.phases.map(({ name, from, to }) => ({ name, from, to, evidence: during({ from, to }) })),
    ...found,
    cache: cacheVerdictOf(build),
    dev: devTimesOf(build),
    rises,
    notes: notesOf(build, found.causes),
  };
}
