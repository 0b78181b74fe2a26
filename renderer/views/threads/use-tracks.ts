import { useCallback, useEffect, useMemo, useState } from 'react';
import { shallow } from 'zustand/shallow';
import type { TimelineAnswer, TimeRange } from '../../../trace-store/protocol/index.ts';
import { activeTab, useApp, useTab } from '../../state/app-state.ts';
import { type Answered, useAnswer } from '../../state/client/use-answer.ts';
import { type Tab, visibleClock, wholeClock } from '../../state/tab.ts';
import { lengthOf } from '../../ui/canvas/axis.ts';

/** Idle tracks are hidden only after this pause, so that tracks do not move under the pointer during a zoom. */
const REST_MS = 250;

const rangeInView = (tab: Tab | undefined) => (tab?.place.clockZoom || tab?.followsEnd ? visibleClock(tab) : null);

/** The time in view when the user last paused; null for the whole trace. A zoom's frames cause no render. */
function useRestingRange(): TimeRange | null {
  const followed = useTab((tab) => (tab.followsEnd ? visibleClock(tab) : null));
  const [resting, setResting] = useState(() => rangeInView(activeTab()));
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let seen: TimeRange | null | undefined;
    const look = () => {
      const range = rangeInView(activeTab());
      if (shallow(range, seen)) return;
      seen = range;
      clearTimeout(timer);
      timer = setTimeout(() => setResting(range), REST_MS);
    };
    const stop = useApp.subscribe(look);
    look();
    return () => {
      stop();
      clearTimeout(timer);
    };
  }, []);
  return followed ?? resting;
}

/** How busy each track was in the time that is counted: the marked range, or else the time in view. */
export interface BusyTimes {
  usByTrack: ReadonlyMap<string, number>;
  lengthUs: number;
  isOfRange: boolean;
}

function useBusyTimes(inView: Answered<'tracks'>): BusyTimes {
  const range = useTab((tab) => tab.place.range);
  const whole = useTab(wholeClock);
  const inRange = useAnswer('tracks', range && { range });
  const { answer, asked } = range ? inRange : inView;
  const [lengthUs, isOfRange] = [lengthOf(asked?.range ?? whole), range !== null];
  return useMemo(
    () => ({ usByTrack: new Map(answer?.map(({ key, busyUs }) => [key, busyUs])), lengthUs, isOfRange }),
    [answer, lengthUs, isOfRange],
  );
}

/** The trace's tracks. `learnDepths` takes any answer, and gives a thread more rows if its stacks prove deeper. */
export function useTracks() {
  const inView = useAnswer('tracks', { range: useRestingRange() });
  const { answer, error } = inView;
  const [depths, setDepths] = useState<ReadonlyMap<string, number>>(new Map());
  const learnDepths = useCallback(
    ({ tracks }: TimelineAnswer) =>
      setDepths((known) => {
        const deeper = tracks.filter(({ track, rows }) => rows > (known.get(track) ?? 0));
        return deeper.length > 0
          ? new Map([...known, ...deeper.map(({ track, rows }) => [track, rows] as const)])
          : known;
      }),
    [],
  );
  const tracks = useMemo(
    () => answer?.map((track) => ({ ...track, rows: Math.max(track.rows, depths.get(track.key) ?? 0) })) ?? null,
    [answer, depths],
  );
  return { tracks, busy: useBusyTimes(inView), error, learnDepths };
}
