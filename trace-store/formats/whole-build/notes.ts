// What a recording cannot show, and why.
import { BUILD_CATEGORY, type PhaseName, type RecordedBuild } from '../../protocol/whole-build.ts';
import type { BuildStart } from './events.ts';

const INSIDE_NODE = 'the JavaScript heap, config scripts, loaders, routes and type checking by file';
/** A shorter phase may have had no work to report, so its lack of detail gets no note. */
const TELLING_PHASE_US = 3e6;

const EXPECTED: [phase: PhaseName, category: string, lacking: string][] = [
  [
    'type check',
    BUILD_CATEGORY.typeCheck,
    'Type checking has no time by file: TypeScript 7 gives that only for a check that Next.js runs, in a build that succeeds.',
  ],
  [
    'page data',
    BUILD_CATEGORY.pageData,
    'Page data has no time by route: the probe does not know this version of Next.js.',
  ],
  [
    'prerender',
    BUILD_CATEGORY.prerender,
    'Prerendering has no time by route: the probe does not know this version of Next.js.',
  ],
];

export function missingDetail(build: RecordedBuild, start: BuildStart, categories: ReadonlySet<string>): string[] {
  const notes = [];
  if (start.platform === 'darwin') {
    notes.push(
      'On macOS, resident memory leaves out what the system has compressed, which Turbopack’s footprint counts.',
    );
  }
  if (build.bundler === null && build.mode === null) return notes;
  if (!start.probe) return [...notes, `The build was recorded without the probe, so it lacks ${INSIDE_NODE}.`];
  if (!build.probed) {
    const why =
      'Either the command runs Next.js with Bun or with a Node that it picks itself, or this version of Next.js is unknown';
    return [...notes, `The probe did not report from Next.js, so the recording lacks ${INSIDE_NODE}. ${why}.`];
  }
  const lasted = (name: PhaseName) =>
    build.phases.some(
      (phase) => phase.name === name && phase.to - phase.from > TELLING_PHASE_US && phase.to < build.wallUs,
    );
  const lacking = EXPECTED.filter(([phase, category]) => lasted(phase) && !categories.has(category));
  return [...notes, ...lacking.map(([, , note]) => note)];
}
