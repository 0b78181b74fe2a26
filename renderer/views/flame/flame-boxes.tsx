import {
  BoxFlag,
  type FlameAnswer,
  type FlameRequest,
  formatCount,
  formatMeasure,
  isRate,
  type NodeId,
  ROOT_NODE,
  type TimeRange,
  type TreeView,
} from '../../../trace-store/protocol/index.ts';
import { categoryFill, colourKey } from '../../ui/canvas/category-colour.ts';
import { type LegendEntry, legendOf } from '../../ui/canvas/colour-legend.tsx';
import { DETAIL_GAP } from '../../ui/canvas/painter.ts';
import { SpanTip } from '../../ui/canvas/tooltip.tsx';
import { counted, formatShare, formatValue, MEASURE_NAMES, SPAN_CAVEATS, WHOLE_TRACE } from '../../ui/text/names.ts';
import type { FlameCanvasProps } from './flame-canvas.tsx';

type Appearance = Pick<
  FlameCanvasProps,
  'part' | 'fill' | 'title' | 'detail' | 'isSelected' | 'isFaint' | 'isMarked' | 'tooltip'
>;

/** How the boxes of a trace's flame graph look and read. `asked` is the request that was answered. */
export function appearanceOf(answer: FlameAnswer, asked: FlameRequest, selected: NodeId, format: string): Appearance {
  const { view, selected: askedSelection } = asked;
  const caveat = SPAN_CAVEATS[format];
  const { measure, search, range, transforms } = view;
  const has = (box: number, flag: number) => (answer.flags[box] & flag) !== 0;
  const isRoot = (box: number) => answer.node[box] === ROOT_NODE && !has(box, BoxFlag.merged);
  const isMarked = (box: number) =>
    has(box, BoxFlag.match) || (has(box, BoxFlag.merged) && has(box, BoxFlag.aboveMatch));
  const isFaint = (box: number) => search !== null && !isMarked(box);
  const category = (box: number) => answer.strings[answer.category[box]] ?? '';
  const value = (box: number) => formatValue(measure, answer.value[box]);
  const title = (box: number) => {
    if (has(box, BoxFlag.merged)) return `${formatCount(answer.count[box])} too narrow to draw`;
    if (isRoot(box) && (transforms?.some(({ kind }) => kind === 'hide' || kind === 'only') || search?.hide))
      return range ? 'What is left of the time range' : 'What is left of the trace';
    if (isRoot(box)) return range ? 'Time range' : WHOLE_TRACE;
    return answer.strings[answer.title[box]];
  };
  const { selectedPart } = answer;
  const isPartlyMatched = (box: number) => answer.matching[box] > 0 && answer.matching[box] < answer.count[box];
  return {
    part:
      selectedPart && selected === askedSelection
        ? { ...selectedPart, figure: formatValue(measure, selectedPart.value) }
        : null,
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
      if (!isGroup || (caveat && !isPartlyMatched(box))) return value(box);
      const count = formatCount(answer.count[box]);
      return (
        value(box) +
        DETAIL_GAP +
        (isPartlyMatched(box) ? `${formatCount(answer.matching[box])} of ${count} match` : `×${count}`)
      );
    },
    tooltip(box) {
      const share = isRate(measure) ? '' : ` · ${formatShare(answer.width[box])}`;
      const figures: [string, string][] = [[MEASURE_NAMES[measure], formatMeasure(measure, answer.value[box]) + share]];
      if (has(box, BoxFlag.merged))
        return <SpanTip category="" title={title(box)} figures={figures} hint="Click to zoom in" />;
      if (!has(box, BoxFlag.bottomUp)) figures.push(['Self', formatMeasure(measure, answer.selfValue[box])]);
      if (answer.count[box] > 1) figures.push(['Group of', counted(answer.count[box], 'span')]);
      if (isPartlyMatched(box)) figures.push(['Matching', counted(answer.matching[box], 'span')]);
      const hint = has(box, BoxFlag.overridden)
        ? '◆ Its children have a tree of their own'
        : answer.count[box] > 1
          ? caveat
          : undefined;
      return <SpanTip category={isRoot(box) ? '' : category(box)} title={title(box)} figures={figures} hint={hint} />;
    },
  };
}

/** The colours of the boxes in sight. With a search, only its matches have one. */
export function coloursIn(answer: FlameAnswer, view: TreeView, zoom: TimeRange): LegendEntry[] {
  const { node, flags, left, width, category, title, strings } = answer;
  const seen: [string, number][] = [];
  for (let box = 0; box < node.length; box++) {
    const room = Math.min(zoom.to, left[box] + width[box]) - Math.max(zoom.from, left[box]);
    const isColoured = view.search
      ? flags[box] & BoxFlag.match
      : !(flags[box] & BoxFlag.merged) && node[box] !== ROOT_NODE;
    if (isColoured && room > 0) seen.push([colourKey(strings[category[box]], strings[title[box]]), room]);
  }
  return legendOf(seen);
}
