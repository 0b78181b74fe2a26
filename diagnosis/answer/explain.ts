// Puts the explanation of a build together.
import type { BuildPeak, Explanation, RecordedBuild } from '../../trace-store/protocol/index.ts';
import { remembered, rememberedInIndex } from '../../trace-store/queries/remembered.ts';
import type { Position, StringId } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { rises } from '../model/findings/rises.ts';
import { outlineOf } from '../model/outline.ts';
import { buildOf } from '../model/read-build.ts';
import { SpanReader } from '../model/span-reader.ts';
import { causeOf, during, guiltyOf, keyOf, memberTestOf, suspectsOf } from './causes.ts';
import { headlineOf, notesOf, verdictOf } from './sentences.ts';
import { idleUsOf, sharesOf } from './shares.ts';

const inquiryOf = remembered((snapshot: Snapshot) => {
  const spans = new SpanReader(snapshot);
  const outline = outlineOf(snapshot, spans);
  const build = outline.input === 'other' ? null : buildOf(snapshot, spans, outline);
  return { outline, build, suspects: build ? suspectsOf(build) : [] };
});

/** The spans behind a cause, which goes on naming them while the trace grows. */
export function causeMemberTest(snapshot: Snapshot, key: StringId): (position: Position) => boolean {
  const { build, suspects } = inquiryOf(snapshot);
  const wanted = snapshot.store.strings.text(key);
  const suspect = suspects.find((one) => keyOf(one) === wanted);
  return build && suspect ? memberTestOf(build, suspect) : () => false;
}

function peakOf({ peak, processes, limitBytes }: RecordedBuild): BuildPeak | null {
  if (!peak) return null;
  const held = peak.processes.map(({ process, bytes }) => ({ role: processes[process].role, residentBytes: bytes }));
  return { residentBytes: peak.bytes, at: peak.at, limitBytes, processes: held };
}

function processPeakOf({ store: { samples, recordedSamples } }: Snapshot): Explanation['processPeak'] {
  const footprint = samples.peak('footprint');
  const peak = footprint ?? samples.peak('memory');
  return (
    peak && { bytes: peak.value, at: peak.time, kind: footprint || recordedSamples.supplyMemory ? 'resident' : 'heap' }
  );
}

function findCauses(snapshot: Snapshot): Pick<Explanation, 'causes' | 'shares' | 'unexplained'> {
  const { build, suspects } = inquiryOf(snapshot);
  if (!build) return { causes: [], shares: [], unexplained: { wallUs: 0, spans: [] } };
  const idleUs = idleUsOf(build, suspects);
  const guilty = guiltyOf(build, suspects, build.range.to - build.range.from - idleUs);
  const causes = guilty.map((suspect) => causeOf(build, suspect));
  return { causes, ...sharesOf(build, suspects, causes, idleUs) };
}

export const explain = rememberedInIndex('explanation', (snapshot: Snapshot): Explanation => {
  const { outline } = inquiryOf(snapshot);
  const { input, recorded, range, nextVersion, phases } = outline;
  const peak = recorded && peakOf(recorded);
  const figures = {
    input,
    nextVersion,
    start: range.from,
    wallUs: range.to - range.from,
    exit: recorded?.exit ?? snapshot.store.build.exit,
    peak,
    processPeak: peak ? null : processPeakOf(snapshot),
    phases: phases.map(({ name, from, to }) => ({ name, from, to, evidence: during({ from, to }) })),
    ...findCauses(snapshot),
    rises: rises(snapshot, null),
  };
  return {
    ...figures,
    headline: headlineOf(outline, figures),
    verdict: verdictOf(figures),
    notes: notesOf(outline, figures),
  };
});
