import './canvas.css';
import { categoryFill, colourName } from './category-colour.ts';
import { useTheme } from './theme.ts';

export interface LegendEntry {
  /** As `colourKey` gives it. */
  key: string;
  name: string;
}

const MOST_ENTRIES = 24;

/** From the `colourKey` of each box on screen and the room that it takes: the colours, the most seen first. */
export function legendOf(boxes: Iterable<[key: string, room: number]>): LegendEntry[] {
  const byName = new Map<string, LegendEntry & { room: number }>();
  for (const [key, room] of boxes) {
    const name = colourName(key);
    const entry = byName.get(name) ?? { key, name, room: 0 };
    entry.room += room;
    if (name) byName.set(name, entry);
  }
  return [...byName.values()].sort((a, b) => b.room - a.room).slice(0, MOST_ENTRIES);
}

/** One line, with as many of the entries as fit. `says` stands before them. */
export function ColourLegend({ entries, says }: { entries: LegendEntry[]; says?: string }) {
  const { dark } = useTheme();
  return (
    <div className="colour-legend">
      {says && <p className="clipped">{says}</p>}
      <ul aria-label="Colours">
        {entries.map(({ key, name }) => (
          <li key={name} title={key}>
            <span className="colour-legend-swatch" style={{ background: categoryFill(key, dark) }} />
            <span className="clipped">{name}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
