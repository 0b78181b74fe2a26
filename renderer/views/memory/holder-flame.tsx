import { useMemo, useRef, useState } from 'react';
import { growthIn, type MemoryHolder } from '../../../trace-store/protocol/index.ts';
import { ROLE_HUES } from '../../panels/overview/charts.ts';
import { WHOLE_WIDTH } from '../../state/tab.ts';
import { type Axis, around } from '../../ui/canvas/axis.ts';
import { categoryFill } from '../../ui/canvas/category-colour.ts';
import { SpanTip } from '../../ui/canvas/tooltip.tsx';
import { FlameCanvas } from '../flame/flame-canvas.tsx';
import { boxesOf, type HolderBox, keyOf } from './holder-layout.ts';
import { type HolderFigures, kindOf } from './holder-words.ts';

const ROW_PIXELS = 24;

interface HolderFlameProps {
  all: MemoryHolder;
  figures: HolderFigures;
  selected: string[];
  onSelect(path: string[]): void;
}

export function HolderFlame({ all, figures, selected, onSelect }: HolderFlameProps) {
  const placed = useMemo(() => boxesOf(all), [all]);
  const boxes = useMemo(
    () => ({
      rows: placed[placed.length - 1].path.length + 1,
      row: placed.map(({ path }) => path.length),
      left: placed.map(({ left }) => left),
      width: placed.map(({ width }) => width),
      flags: placed.map(() => 0),
    }),
    [placed],
  );
  const [zoom, setZoom] = useState(WHOLE_WIDTH);
  // A held key moves the axis several times between two renders.
  const latestZoom = useRef(zoom);
  const [axis] = useState<Axis>({
    whole: () => WHOLE_WIDTH,
    visible: () => latestZoom.current,
    narrowest: 1e-5,
    show(visible) {
      latestZoom.current = visible;
      setZoom(visible);
    },
  });
  const zoomTo = ({ left, width }: HolderBox) => axis.show(around(axis, { from: left, to: left + width }, 0.96));
  const chosen = placed.find(({ path }) => keyOf(path) === keyOf(selected)) ?? placed[0];
  const onKey = ({ key }: KeyboardEvent): boolean => {
    if (key === 'Enter' || key.toLowerCase() === 'f') zoomTo(chosen);
    else if (key === 'Backspace') zoomTo(placed[0]);
    else return false;
    return true;
  };
  const tooltip = (box: number) => {
    const { holder } = placed[box];
    const amounts = figures.map(({ heading, text }): [string, string] => [heading, text(holder)]);
    return <SpanTip category="" title={holder.name} figures={amounts} hint={kindOf(holder)} />;
  };
  return (
    <div className="flame holder-flame" style={{ height: boxes.rows * ROW_PIXELS }}>
      <FlameCanvas
        label="Memory flame graph. The table below has the same holders."
        boxes={boxes}
        rowHeight={ROW_PIXELS}
        axis={axis}
        zoom={zoom}
        fill={(box, { neutral, dark }) => {
          const { holder, path } = placed[box];
          const isPlain = holder.kind === 'rest' || holder.kind === 'all' || growthIn(holder) <= 0;
          const hue = holder.kind === 'process' && ROLE_HUES.get(holder.name);
          if (hue && !isPlain) return `oklch(${dark ? 0.475 : 0.83} 0.09 ${hue})`;
          // A route, package or file shares its colour with all that is inside it.
          const family = all.children.some(({ kind }) => kind === 'process') ? (path[1] ?? path[0]) : path[0];
          return isPlain ? neutral : categoryFill(`holder ${family}`, dark);
        }}
        title={(box) => placed[box].holder.name}
        detail={(box) => figures[0].text(placed[box].holder)}
        isSelected={(box) => box > 0 && placed[box] === chosen}
        tooltip={tooltip}
        onViewport={ignore}
        onClick={(box) => onSelect(box === null ? [] : placed[box].path)}
        onDoubleClick={(box) => zoomTo(placed[box])}
        onKey={onKey}
      />
    </div>
  );
}

/** All boxes are at hand, so nothing has to be asked for as the canvas scrolls. */
function ignore(): void {}
