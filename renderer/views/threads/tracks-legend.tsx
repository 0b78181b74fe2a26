import { useEffect } from 'react';
import { create } from 'zustand';
import { type TimelineAnswer, TimelineFlag, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { colourKey } from '../../ui/canvas/category-colour.ts';
import { ColourLegend, legendOf } from '../../ui/canvas/colour-legend.tsx';

/** The legend waits for a pause, since one that changed with every frame of a zoom could not be read. */
const REST_MS = 120;

type Colours = [key: string, room: number][];
const useColours = create<Record<'pinned' | 'others', Colours>>(() => ({ pinned: [], others: [] }));

/** With a search, only its matches have a colour. */
function coloursIn({ boxes, names }: TimelineAnswer, { from, to }: TimeRange, isSearching: boolean): Colours {
  const room = new Float64Array(names.length);
  const { start, end, name, flags } = boxes;
  for (let box = 0; box < name.length; box++) {
    if (isSearching && !(flags[box] & TimelineFlag.match)) continue;
    room[name[box]] += Math.max(0, Math.min(to, end[box]) - Math.max(from, start[box]));
  }
  return names.flatMap(
    ({ category, title }, at): Colours => (room[at] > 0 ? [[colourKey(category, title), room[at]]] : []),
  );
}

/** Tells the legend what one of the two canvases shows. */
export function useLegend(
  part: 'pinned' | 'others',
  answer: TimelineAnswer | null,
  visible: TimeRange,
  isSearching: boolean,
): void {
  useEffect(() => {
    if (!answer) return;
    const timer = setTimeout(() => useColours.setState({ [part]: coloursIn(answer, visible, isSearching) }), REST_MS);
    return () => clearTimeout(timer);
  }, [part, answer, visible, isSearching]);
  useEffect(() => () => useColours.setState({ [part]: [] }), [part]);
}

export function TracksLegend() {
  const { pinned, others } = useColours();
  return <ColourLegend caption="Width: wall-clock time" entries={legendOf([...pinned, ...others])} />;
}
