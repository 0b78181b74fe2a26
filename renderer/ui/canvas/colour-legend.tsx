import './canvas.css';
import { categoryFill, colourOf } from './category-colour.ts';
import { useTheme } from './theme.ts';

export interface LegendEntry {
  /** As `colourKey` gives it. */
  key: string;
  name: string;
}

const MOST_NAMES = 10;

/** From the `colourKey` of each box on screen and the room that it takes: the colours, the most seen first. */
export function legendOf(boxes: Iterable<[key: string, room: number]>): LegendEntry[] {
  const byHue = new Map<number, { key: string; room: number; names: Map<string, number> }>();
  for (const [key, room] of boxes) {
    const { hue, name } = colourOf(key);
    if (!name) continue;
    const colour = byHue.get(hue) ?? { key, room: 0, names: new Map<string, number>() };
    byHue.set(hue, colour);
    colour.room += room;
    colour.names.set(name, (colour.names.get(name) ?? 0) + room);
  }
  // There are fewer hues than a trace may have categories, so one colour can have several names.
  const nameOf = (names: Map<string, number>) =>
    [...names]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_NAMES)
      .map(([name]) => name)
      .join(', ');
  return [...byHue.values()].sort((a, b) => b.room - a.room).map(({ key, names }) => ({ key, name: nameOf(names) }));
}

/** One line, with as many of the entries as fit. `caption` stands before them. */
export function ColourLegend({ entries, caption }: { entries: LegendEntry[]; caption?: string }) {
  const { dark } = useTheme();
  return (
    <div className="colour-legend">
      {caption && <p className="clipped">{caption}</p>}
      <ul aria-label="Colours">
        {entries.map(({ key, name }) => (
          <li key={name} title={name}>
            <span className="colour-legend-swatch" style={{ background: categoryFill(key, dark) }} />
            <span className="clipped">{name}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
