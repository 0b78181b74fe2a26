import { type Explanation, formatDuration } from '../../protocol/index.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';

export function explain(snapshot: Snapshot): Explanation {
  const { format } = snapshot.store.traits;
  const range = { from: snapshot.firstTick / snapshot.ticksPerUs, to: snapshot.end(ROOT) };
  const wallUs = range.to - range.from;
  const evidence = { subject: null, node: null, range };
  const input = format === 'turbopack' || format === 'nextjs' ? format : 'other';
  return {
    input,
    headline: `The trace covers ${formatDuration(wallUs)}.`,
    verdict: 'No cause was looked for.',
    nextVersion: null,
    start: range.from,
    wallUs,
    exit: null,
    peak: null,
    processPeak: null,
    phases: input === 'other' ? [] : [{ name: 'compile', ...range, evidence }],
    causes: [],
    shares: [{ kind: 'unexplained', name: 'unexplained', wallUs, evidence }],
    unexplained: { wallUs, spans: [] },
    rises: [],
    notes: ['No rule has been applied to this trace.'],
  };
}
