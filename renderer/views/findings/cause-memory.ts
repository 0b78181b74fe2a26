// Leads from a cause's figure of memory to its evidence.
import type { Cause, CauseKind } from '../../../trace-store/protocol/index.ts';
import { activeTab } from '../../state/app-state.ts';
import { showMemory } from '../../state/memory-state.ts';

/** Their figure is what a process or a file held at one moment. That of the others is what the build would save. */
export const HELD_AT_A_MOMENT: CauseKind[] = ['memory', 'out-of-memory', 'garbage-collection'];

/** At the moment at which the figure was taken: the dead process's peak, a file's fullest heap, or else the build's peak. */
export function showHolder({ kind, culprit }: Cause): void {
  const { processes = [], deaths = [], code } = activeTab()?.status.summary?.build ?? {};
  const death = kind === 'out-of-memory' && deaths.findLast(({ forMemory }) => forMemory);
  const [fullest] = (code?.heaps ?? [])
    .filter(({ origins }) => origins.some(({ own }) => own?.file === culprit))
    .sort((a, b) => b.liveBytes - a.liveBytes);
  const clock = { clockZoom: null };
  if (death)
    showMemory(clock, { at: processes[death.process].peakResidentAt, selected: [processes[death.process].role] });
  else if (fullest) showMemory(clock, { at: fullest.at, selected: [processes[fullest.process].role, culprit] });
  else showMemory(clock);
}
