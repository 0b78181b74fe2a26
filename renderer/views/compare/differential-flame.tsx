import { Minimize2 } from 'lucide-react';
import { useMemo, useRef, useState } from 'react';
import { formatChange, formatPercentChange, type Pairing } from '../../../diagnosis/words/index.ts';
import { formatMeasure, type ProfileTree, type Sum } from '../../../trace-store/protocol/index.ts';
import { WHOLE_WIDTH } from '../../state/tab.ts';
import { useViewState } from '../../state/view-state.ts';
import { type Axis, around, bringIntoSight, lengthOf } from '../../ui/canvas/axis.ts';
import type { RowCanvasHandle } from '../../ui/canvas/row-canvas.tsx';
import { type Theme, useTheme } from '../../ui/canvas/theme.ts';
import { SpanTip } from '../../ui/canvas/tooltip.tsx';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Choice, IconButton, optionsOf } from '../../ui/controls/controls.tsx';
import { MEASURE_NAMES, WHOLE_TRACE } from '../../ui/text/names.ts';
import { FlameCanvas } from '../flame/flame-canvas.tsx';
import { extentOf } from '../flame/flame-keys.ts';
import { useRowHeight } from '../flame/row-height.ts';
import { boxesOf, layOut, type MergedNode, mergeTrees, neighbour, type Side, selfValue } from './merged-tree.ts';
import { compareState } from './state.ts';

const WIDTHS = { both: 'Widths: both added', after: 'Widths: after', before: 'Widths: before' };
const THINNEST_WALKED = 0.01;

/** `growth` is -1 for what is gone and 1 for what is new. Orange and blue are told apart with any colour vision. */
function changeFill(growth: number, { dark, neutral }: Theme): string {
  if (growth === 0) return neutral;
  const strength = Math.abs(growth);
  const lightness = dark ? 0.34 + 0.13 * strength : 0.92 - 0.13 * strength;
  return `oklch(${lightness} ${0.01 + 0.105 * strength} ${growth > 0 ? 45 : 245})`;
}

function ColourKey() {
  const theme = useTheme();
  return (
    <span className="change-key muted" role="img" aria-label="Blue boxes shrank, and orange ones grew">
      Less
      {[-1, -0.5, 0, 0.5, 1].map((growth) => (
        <span key={growth} style={{ background: changeFill(growth, theme) }} />
      ))}
      More
    </span>
  );
}

interface DifferentialFlameProps extends Record<Side, ProfileTree> {
  groups: Pairing;
  by: Sum;
}

export function DifferentialFlame({ before, after, groups, by }: DifferentialFlameProps) {
  const { widths, zoom } = useViewState(compareState);
  const nodes = useMemo(() => mergeTrees(before, after, groups), [before, after, groups]);
  const root = useMemo(() => layOut(nodes, widths), [nodes, widths]);
  const canvas = useRef<RowCanvasHandle>(null);
  const [viewport, setViewport] = useState({ pixels: 0 });
  const [chosen, setChosen] = useState<{ node: MergedNode; of: MergedNode } | null>(null);
  const selected = chosen?.of === root ? chosen.node : null;
  // biome-ignore lint/correctness/useExhaustiveDependencies: other widths move the nodes of the same root
  const boxes = useMemo(() => boxesOf(root, zoom, viewport.pixels), [root, widths, zoom, viewport]);
  const room = useRef<HTMLDivElement>(null);
  const rowHeight = useRowHeight(lengthOf(zoom) < 1 ? null : boxes.rows, useSize(room).height);

  const [axis] = useState<Axis>({
    whole: () => WHOLE_WIDTH,
    visible: () => compareState.current().zoom,
    narrowest: 1e-9,
    show: (visible) => compareState.change({ zoom: visible }),
  });
  const select = (node: MergedNode | null) => setChosen(node && { node, of: root });
  const zoomTo = (place: { left: number; width: number }) => axis.show(around(axis, extentOf(place), 0.96));
  const onKey = ({ key }: KeyboardEvent): boolean => {
    if (key === 'Enter' || key.toLowerCase() === 'f') zoomTo(selected ?? root);
    else if (key === 'Backspace') zoomTo(root);
    else if (key.startsWith('Arrow')) {
      const next = selected ? (neighbour(selected, key) ?? selected) : root;
      select(next);
      bringIntoSight(axis, extentOf(next), THINNEST_WALKED);
      canvas.current?.scrollToRow(next.row);
    } else return false;
    return true;
  };

  const nameOf = ({ group }: MergedNode) => groups.rows[group] ?? { category: '', title: WHOLE_TRACE, formerly: null };
  const changeOf = (was: number, now: number) =>
    was === now ? 'no change' : `${formatChange(by, was, now)} · ${formatPercentChange(was, now)}`;
  const valueIn = (node: MergedNode, side: Side) => {
    const { floor } = side === 'before' ? before : after;
    return node[side] === 0 && floor > 0 ? `at most ${formatMeasure(by, floor)}` : formatMeasure(by, node[side]);
  };
  const tooltip = (box: number) => {
    if (boxes.flags[box])
      return <SpanTip category="" title="Too narrow to draw" figures={[]} hint="Click to zoom in" />;
    const node = boxes.node[box];
    const { category, title, formerly } = nameOf(node);
    const figures: [string, string][] = [
      ['Before', valueIn(node, 'before')],
      ['After', valueIn(node, 'after')],
      ['Change', changeOf(node.before, node.after)],
      ['In itself', changeOf(selfValue(node, 'before'), selfValue(node, 'after'))],
    ];
    const hint = formerly ? `Formerly ${formerly.category} ${formerly.title}` : undefined;
    return <SpanTip category={category} title={title} figures={figures} hint={hint} />;
  };
  const told = selected ?? root;
  return (
    <>
      <div className="bar">
        <output className="change-selection" aria-label="Selected box">
          <span className="clipped">{nameOf(told).title}</span>{' '}
          <span className="muted">
            {MEASURE_NAMES[by]} {valueIn(told, 'before')} → {valueIn(told, 'after')}
          </span>{' '}
          <strong>{changeOf(told.before, told.after)}</strong>
        </output>
        <span className="spacer" />
        {lengthOf(zoom) < 1 && <IconButton icon={Minimize2} label="Zoom out fully" onClick={() => zoomTo(root)} />}
        <ColourKey />
        <Choice
          label="Widths"
          value={widths}
          options={optionsOf(WIDTHS)}
          onChange={(other) => {
            compareState.change({ widths: other });
            axis.show(WHOLE_WIDTH);
          }}
        />
      </div>
      <div className="flame fill" ref={room}>
        <FlameCanvas
          ref={canvas}
          label="Differential flame graph. Arrow keys walk the tree; the tables below list the changes."
          boxes={boxes}
          rowHeight={rowHeight}
          axis={axis}
          zoom={zoom}
          fill={(box, theme) => {
            const { before: was, after: now } = boxes.node[box];
            return boxes.flags[box] ? theme.dimmed : changeFill((now - was) / Math.max(was, now) || 0, theme);
          }}
          title={(box) => (boxes.flags[box] ? '' : nameOf(boxes.node[box]).title)}
          detail={(box) => {
            const { before: was, after: now } = boxes.node[box];
            return boxes.flags[box] || was === now ? '' : formatChange(by, was, now);
          }}
          isSelected={(box) => !boxes.flags[box] && boxes.node[box] === selected}
          tooltip={tooltip}
          onViewport={setViewport}
          onClick={(box) => {
            if (box === null || !boxes.flags[box]) return select(box === null ? null : boxes.node[box]);
            const merged = extentOf({ left: boxes.left[box], width: boxes.width[box] });
            axis.show(around(axis, merged, Math.max(0.6, (4 * lengthOf(merged)) / lengthOf(zoom))));
          }}
          onDoubleClick={(box) => boxes.flags[box] || zoomTo(boxes.node[box])}
          onKey={onKey}
        />
      </div>
    </>
  );
}
