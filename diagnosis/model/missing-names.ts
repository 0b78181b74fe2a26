// A span that a new version of Next.js has renamed would silently cost nothing. These checks notice that, by one span
// that the trace has and another that always comes with it.
import { PHASE_OF_NEXT_SPAN } from '../../trace-store/formats/whole-build/phases.ts';
import type { Outline } from './outline.ts';
import { NEXT, TURBOPACK, WEBPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

const COMPILE_STEPS = [...PHASE_OF_NEXT_SPAN].flatMap(([span, phase]) => (phase === 'compile' ? span : []));

const EXPECTATIONS = [
  { given: TURBOPACK.parsing, expected: TURBOPACK.moduleGraph, unknown: 'which file imports which' },
  { given: TURBOPACK.loaderRule, expected: TURBOPACK.loaderCall, unknown: 'what loaders cost' },
  {
    given: TURBOPACK.wholeCompile,
    also: TURBOPACK.parsing,
    expected: TURBOPACK.bundling,
    unknown: 'what bundling costs',
  },
  { given: WEBPACK.module, also: NEXT.closingSteps, expected: WEBPACK.compilation, unknown: 'when webpack ran' },
  { given: NEXT.closingSteps, expected: COMPILE_STEPS, unknown: 'when the build compiled' },
];

/** A build that did not come to its end may lack any span, so ask only about one that did. */
export function missingNames(spans: SpanReader, { nextVersion }: Outline): string[] {
  const writer = nextVersion ? `Next.js ${nextVersion}` : 'this version of Next.js';
  return EXPECTATIONS.filter(
    ({ given, also = given, expected }) => spans.hasNamed(given) && spans.hasNamed(also) && !spans.hasNamed(expected),
  ).map(
    ({ expected, unknown }) =>
      `The trace of ${writer} has no span called "${expected[0]}", so Spanscope cannot tell ${unknown}, and may miss a cause.`,
  );
}
