import {
  BoxFlag,
  type FlameAnswer,
  formatCount,
  formatMeasure,
  isRate,
  type NodeId,
  ROOT_NODE,
  type TreeView,
} from '../../../trace-store/protocol/index.ts';
import { categoryFill, colourKey } from '../../ui/canvas/category-colour.ts';
import { SpanTip } from '../../ui/canvas/tooltip.tsx';
import { counted, formatShare, MEASURE_NAMES, WHOLE_TRACE } from '../../ui/text/names.ts';
import type { FlameCanvasProps } from './flame-canvas.tsx';

type Looks = Pick<FlameCanvasProps, 'fill' | 'title' | 'detail' | 'isSelected' | 'isFaint' | 'isMarked' | 'tooltip'>;

/** How the boxes of a trace's flame graph look and read. `view` is the one that the answer was asked with. */
export function looksOf(answer: FlameAnswer, view: TreeView, selected: NodeId, askedSelection: NodeId): Looks {
  const { measure, search, range } = view;
  const has = (box: number, flag: number) => (answer.flags[box] & flag) !== 0;
  const isRoot = (box: number) => answer.node[box] === ROOT_NODE && !has(box, BoxFlag.merged);
  const isMarked = (box: number) =>
    has(box, BoxFlag.match) || (has(box, BoxFlag.merged) && has(box, BoxFlag.aboveMatch));
  const isFaint = (box: number) => search !== null && !isMarked(box);
  const category = (box: number) => answer.strings[answer.category[box]] ?? '';
  const value = (box: number) => formatMeasure(measure, answer.value[box]);
  const title = (box: number) => {
    if (has(box, BoxFlag.merged)) return `${formatCount(answer.count[box])} too narrow to draw`;
    if (isRoot(box) && search?.subject) return 'These spans alone';
    if (isRoot(box)) return range ? 'Time range' : WHOLE_TRACE;
    return answer.strings[answer.title[box]];
  };
  return {
    title,
    isFaint,
    isMarked,
    isSelected: (box) =>
      (!has(box, BoxFlag.merged) && answer.node[box] === selected) ||
      (selected === askedSelection && has(box, BoxFlag.selected)),
    fill(box, theme) {
      if (isFaint(box)) return has(box, BoxFlag.aboveMatch) ? theme.neutral : theme.dimmed;
      if (has(box, BoxFlag.merged)) return search ? theme.match : theme.dimmed;
      return isRoot(box)
        ? theme.neutral
        : categoryFill(colourKey(category(box), title(box)), theme.dark, search !== null);
    },
    detail(box) {
      const isGroup = answer.count[box] > 1 && !has(box, BoxFlag.merged) && !isRoot(box);
      return isGroup ? `×${formatCount(answer.count[box])}   ${value(box)}` : value(box);
    },
    tooltip(box) {
      const share = isRate(measure) ? '' : ` · ${formatShare(answer.width[box])}`;
      const figures: [string, string][] = [[MEASURE_NAMES[measure], value(box) + share]];
      if (has(box, BoxFlag.merged))
        return <SpanTip category="" title={title(box)} figures={figures} hint="Click to zoom in" />;
      if (!has(box, BoxFlag.bottomUp)) figures.push(['Self', formatMeasure(measure, answer.selfValue[box])]);
      if (answer.count[box] > 1) figures.push(['Group of', counted(answer.count[box], 'span')]);
      const hint = has(box, BoxFlag.overridden) ? '◆ Its children have a tree of their own' : undefined;
      return <SpanTip category={isRoot(box) ? '' : category(box)} title={title(box)} figures={figures} hint={hint} />;
    },
  };
}
