import {
  formatDuration,
  type NodeName,
  type TimelineBoxes,
  TimelineFlag,
  type TimelineTrack,
} from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { visibleClock } from '../../state/tab.ts';
import { SpanTip } from '../../ui/canvas/tooltip.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { formatShare } from '../../ui/text/names.ts';

interface TipProps {
  boxes: TimelineBoxes;
  box: number;
  names: NodeName[];
  kind: TimelineTrack['kind'];
}

const LENGTH_NAMES = { thread: 'On the stack for', async: 'Lasted', waiting: 'Waited for' };

export function BoxTip({ boxes: { row, start, end, busy, node, flags, name }, box, names, kind }: TipProps) {
  const origin = useSummary().start;
  // A narrow box comes with only its group's name.
  const { answer } = useAnswer('inspect', { node: node[box], measure: 'cpu', range: null });
  const { category, title } = answer?.node === node[box] ? answer : names[name[box]];
  const inStrip = kind === 'thread' && row[box] === 0;
  const isMerged = (flags[box] & TimelineFlag.merged) !== 0;
  const visible = useTab(visibleClock);
  const roughly = start[box] <= visible.from || end[box] >= visible.to ? 'at least ' : 'about ';
  const length = (flags[box] & TimelineFlag.rough ? roughly : '') + formatDuration(end[box] - start[box]);
  const figures: [string, string][] = [['When', formatRange({ from: start[box], to: end[box] }, origin)]];
  const lengthName = flags[box] & TimelineFlag.whole ? 'Lasted' : LENGTH_NAMES[kind];
  if (!isMerged) figures.unshift([inStrip ? 'Ran for' : lengthName, length]);
  else if (inStrip) figures.unshift(['Busy', formatShare(busy[box])]);
  const hint = isMerged ? 'One of many short spans here. Zoom in to see each.' : undefined;
  return <SpanTip category={category} title={title} figures={figures} hint={hint} />;
}
