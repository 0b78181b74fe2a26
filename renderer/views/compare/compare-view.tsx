import './compare.css';
import { ArrowLeftRight, GitCompareArrows } from 'lucide-react';
import { useEffect } from 'react';
import { SUMS } from '../../../trace-store/protocol/index.ts';
import { chooseTraces } from '../../panels/open/open-traces.ts';
import { useApp, useTab } from '../../state/app-state.ts';
import { setMeasure, showView } from '../../state/navigation.ts';
import { measureAmong, type Tab, WHOLE_WIDTH } from '../../state/tab.ts';
import { type TraceName, tabNamed, whyMissing } from '../../state/trace-name.ts';
import { useViewState } from '../../state/view-state.ts';
import { Button, Choice, IconButton } from '../../ui/controls/controls.tsx';
import { Failure, Loading, Placeholder } from '../../ui/controls/placeholder.tsx';
import { MEASURE_MEANINGS, MEASURE_NAMES, PERSISTENT_CAVEAT } from '../../ui/text/names.ts';
import type { View } from '../view.ts';
import { Comparison } from './comparison.tsx';
import type { Side } from './merged-tree.ts';
import { compareState } from './state.ts';
import { labelOf, namesOf, type TabPair, usualPair } from './tab-pair.ts';

/** The new trace comes to the front, and should show what it was opened for. */
const openAnother = () => chooseTraces().then((opened) => opened && showView('compare'));

const OnlyOneTrace = () => (
  <Placeholder
    icon={GitCompareArrows}
    title="Open a second trace to compare"
    text="Record a build before a change and one after it, even with different versions of Next.js."
  >
    <Button primary onClick={openAnother}>
      Open a trace…
    </Button>
  </Placeholder>
);

/** Once two traces have been compared they stay the pair, so that closing or opening a tab cannot change the figures. */
function usePair(tabs: Tab[], active: Tab): TabPair | TraceName | null {
  const { pair } = useViewState(compareState);
  const usual = usualPair(tabs, active.id);
  const isRead = usual && Object.values(usual).every(({ status }) => status.summary && status.phase !== 'loading');
  useEffect(() => {
    if (!pair && isRead) compareState.change({ pair: namesOf(usual) }, active.id);
  });
  if (!pair) return usual;
  const [before, after] = [tabNamed(tabs, pair.before), tabNamed(tabs, pair.after)];
  if (before && after) return { before, after };
  return before ? pair.after : pair.before;
}

const Missing = ({ tabs, trace }: { tabs: Tab[]; trace: TraceName }) => (
  <Placeholder icon={GitCompareArrows} title="A trace of this comparison is missing" text={whyMissing(tabs, trace)}>
    <Button primary onClick={openAnother}>
      Open a trace…
    </Button>
    {tabs.length > 1 && (
      <Button onClick={() => compareState.change({ pair: null, zoom: WHOLE_WIDTH })}>Compare the open traces</Button>
    )}
  </Placeholder>
);

function NotReady({ tab: { name, status } }: { tab: Tab }) {
  if (status.phase === 'loading') return <Loading title={`Reading ${name}…`} />;
  return <Failure title={`Cannot compare with ${name}`} text={status.error ?? 'Nothing of it was read.'} />;
}

/** The pair that is on screen, for a saved picture. */
let shownPair: TabPair | null = null;

function pictureOfPair() {
  if (!shownPair) return {};
  const { before, after } = shownPair;
  return { title: `${labelOf(before)} → ${labelOf(after)}`, traces: [before, after] };
}

function CompareView() {
  const tabs = useApp((app) => app.tabs);
  const active = useTab((tab) => tab);
  useEffect(() => {
    shownPair = pair && 'before' in pair ? pair : null;
  });
  const pair = usePair(tabs, active);
  if (!pair) return <OnlyOneTrace />;
  if ('fingerprint' in pair) return <Missing tabs={tabs} trace={pair} />;
  const { before, after } = pair;
  const both = [before, after];
  const options = tabs.map(labelOf).map((label) => [label, label] as const);
  const choose = (change: Partial<TabPair>) =>
    compareState.change({ pair: namesOf({ ...pair, ...change }), zoom: WHOLE_WIDTH });
  const traceChoice = (side: Side, label: string) => (
    <>
      <span className="muted">{label}</span>
      <Choice
        label={label}
        title={pair[side].status.file}
        value={labelOf(pair[side])}
        options={options}
        onChange={(chosen) => choose({ [side]: tabs.find((tab) => labelOf(tab) === chosen) })}
      />
    </>
  );
  const measures = SUMS.filter((sum) => both.every(({ status }) => status.summary?.measures.includes(sum) ?? true));
  const by = measureAmong(active, measures);
  const unread = both.find(({ status }) => !status.summary);
  const partial = both.find(({ status }) => status.phase === 'loading' || status.phase === 'stopped');
  return (
    <>
      <div className="bar compare-bar">
        {traceChoice('before', 'Before')}
        <IconButton
          icon={ArrowLeftRight}
          label="Swap before and after"
          onClick={() => choose({ before: after, after: before })}
        />
        {traceChoice('after', 'After')}
        <span className="muted">by</span>
        <Choice
          label="Measure"
          title={MEASURE_MEANINGS[by]}
          value={by}
          options={measures.map((sum) => [sum, MEASURE_NAMES[sum]])}
          onChange={setMeasure}
        />
        {partial && <span className="clipped partly-read">Only part of {partial.name} has been read.</span>}
        {by === 'persistent' && <span className="caveat clipped muted">{PERSISTENT_CAVEAT}</span>}
      </div>
      <div className="fill" key={both.map(({ id, status }) => `${id}:${status.epoch}`).join()}>
        {unread ? <NotReady tab={unread} /> : <Comparison before={before} after={after} by={by} />}
      </div>
    </>
  );
}

export const compareView: View = {
  id: 'compare',
  label: 'Compare',
  Component: CompareView,
  state: compareState,
  picture: pictureOfPair,
  without: ['inspector', 'overview', 'measure'],
};
