import type { TimeRange } from '../../trace-store/protocol/index.ts';
import type { Axis } from '../ui/canvas/axis.ts';
import { activeTab } from './app-state.ts';
import { go } from './navigation.ts';
import { visibleClock, WHOLE_WIDTH, wholeClock } from './tab.ts';

const ofTab = (pick: typeof wholeClock) => (): TimeRange => {
  const tab = activeTab();
  return tab ? pick(tab) : WHOLE_WIDTH;
};

export const flameAxis: Axis = {
  whole: () => WHOLE_WIDTH,
  visible: ofTab((tab) => tab.place.flameZoom),
  narrowest: 1e-12,
  show: (flameZoom, gesture) => go({ flameZoom }, gesture),
};

/** The wall clock, which the overview and the threads share. */
export const clockAxis: Axis = {
  whole: ofTab(wholeClock),
  visible: ofTab(visibleClock),
  narrowest: 2,
  show(zoom, gesture) {
    const whole = clockAxis.whole();
    go({ clockZoom: zoom.from <= whole.from && zoom.to >= whole.to ? null : zoom }, gesture);
  },
};
