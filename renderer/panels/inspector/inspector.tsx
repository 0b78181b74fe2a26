import './inspector.css';
import { Copy, Focus, Route, Shapes, Timer } from 'lucide-react';
import { type MouseEvent, useEffect, useState } from 'react';
import { spanMeaning } from '../../../diagnosis/words/index.ts';
import {
  BUILD_CATEGORY,
  formatBytes,
  formatCount,
  formatDuration,
  type InspectRequest,
  isRate,
  NO_NODE,
  type NodeDetails,
  type NodeLink,
  type TraceSummary,
} from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { focusOn } from '../../state/navigation.ts';
import { hasTime, inspectionOf, treeViewOf } from '../../state/tab.ts';
import { useDetails } from '../../state/use-details.ts';
import { HOME_VIEW } from '../../state/view-roles.ts';
import { openMenu } from '../../ui/controls/context-menu.tsx';
import { Button, IconButton, Section } from '../../ui/controls/controls.tsx';
import { Guard } from '../../ui/controls/guard.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { Category } from '../../ui/controls/span-name.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { counted, formatName, formatValue, WHOLE_TRACE } from '../../ui/text/names.ts';
import { MatchList } from '../search/match-list.tsx';
import { SourceCode } from '../source/source-code.tsx';
import { pointBelow, transformItems } from '../transforms/steps.ts';
import { Arguments } from './arguments.tsx';
import { HEAVIEST_AT_FIRST, Heaviest } from './heaviest.tsx';
import { MeasuresTable } from './measures-table.tsx';
import { NodeButton } from './node-button.tsx';
import { copyName, copyPath, countOnly } from './node-menu.ts';
import { OwnTree } from './own-tree.tsx';
import { SpanCharts } from './span-charts.tsx';

const LONGEST_HINT = 2000;
const PATH_SHOWN = 5;
const PATH_STEP = 100;

type Fact = [name: string, value: string] | false;

function factsOf(details: NodeDetails, summary: TraceSummary, asked: InspectRequest): Fact[] {
  const { measure } = asked;
  const { kind, count, matching, start, end } = details;
  const timed = hasTime(summary);
  if (kind === 'root') {
    return [
      ['Format', summary.build ? 'Recorded build' : formatName(summary.format)],
      timed && ['Wall clock', formatDuration(summary.durationUs)],
      timed && ['Threads', formatCount(summary.threads)],
      summary.peakResident !== null && [
        'Peak memory',
        `${formatBytes(summary.peakResident)} resident${summary.build ? ', all processes' : ''}`,
      ],
      summary.peakMemory !== null && summary.memoryKind === 'heap' && ['Peak heap', formatBytes(summary.peakMemory)],
    ];
  }
  const onlyMatches = asked.onlyMatches && !details.lessHidden;
  const isGroup = kind !== 'span' && count > 1;
  const sum = (kind === 'bottom-up' ? details.self : details.total)[measure];
  return [
    isGroup && ['Group of', counted(count, matching > 0 && onlyMatches ? 'matching span' : 'span')],
    isGroup && matching > 0 && !onlyMatches && ['Matching', counted(matching, 'span')],
    isGroup &&
      !isRate(measure) && [kind === 'bottom-up' ? 'Average self' : 'Average', formatValue(measure, sum / count)],
    timed && ['When', formatRange({ from: start, to: end }, summary.start)],
    timed && ['Wall clock', formatDuration(end - start) + (details.complete ? '' : ' (not ended)')],
  ];
}

function Path({ path }: { path: NodeLink[] }) {
  const [shown, setShown] = useState(PATH_SHOWN);
  const hidden = path.length - shown;
  return (
    <Section title="Path">
      {hidden > 0 && (
        <button type="button" className="line-button muted" onClick={() => setShown(shown + PATH_STEP)}>
          {formatCount(hidden)} more above…
        </button>
      )}
      {path.slice(-shown).map((link) => (
        <NodeButton key={link.node} link={link} />
      ))}
    </Section>
  );
}

/** A call of the user's own function is named as in `load (lib/posts.js:12)`. */
function FunctionCode({ details: { category, title } }: { details: NodeDetails }) {
  const isFunction = category === BUILD_CATEGORY.call || category === BUILD_CATEGORY.liveHeap;
  const [, file, line] = (isFunction && /^.*? \((.+):([1-9]\d*)\)$/.exec(title)) || [];
  if (!file) return null;
  return (
    <Section title="Code">
      <SourceCode file={file} line={Number(line)} />
    </Section>
  );
}

function headingOf(
  { takenOut, matching, lessHidden }: NodeDetails,
  { transforms, range, onlyMatches }: InspectRequest,
): string {
  if (lessHidden || (matching > 0 && onlyMatches)) return 'In the matches';
  if (transforms?.length && !takenOut) return 'As transformed';
  return range ? 'In the time range' : 'Measures';
}

function Details({
  details,
  asked,
  onMore,
}: {
  details: NodeDetails;
  asked: InspectRequest;
  onMore(count: number): void;
}) {
  const summary = useSummary();
  const inFlame = useTab((tab) => tab.place.view === HOME_VIEW);
  const { node, kind } = details;
  const isRoot = kind === 'root';
  const facts = factsOf(details, summary, asked).filter((fact) => fact !== false);
  const meaning = !isRoot && spanMeaning(details);
  const offerTransforms = async ({ currentTarget }: MouseEvent) => {
    const point = pointBelow(currentTarget);
    openMenu({ ...point, items: await transformItems(asked.node, point), label: 'Transforms' });
  };
  return (
    <>
      <header className="inspector-head">
        {!isRoot && <Category category={details.category} title={details.title} />}
        <h2
          aria-live="polite"
          title={isRoot ? undefined : details.title.slice(0, LONGEST_HINT)}
          data-copy={isRoot ? undefined : details.title}
        >
          {isRoot ? WHOLE_TRACE : details.title}
        </h2>
        {meaning && <p className="inspector-meaning muted">{meaning}</p>}
        {details.takenOut && (
          <p className="inspector-meaning warning">
            A transform has removed it. These are its figures without transforms.
          </p>
        )}
        <dl className="figures">
          {facts.map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
        {!isRoot && (
          <div className="inspector-actions">
            <Button title="Give it the flame graph’s whole width (Enter)" onClick={() => focusOn(node)}>
              <Focus aria-hidden />
              Focus
            </Button>
            {details.end > details.start && (
              <Button title="Count only the time from its start to its end" onClick={() => countOnly(details)}>
                <Timer aria-hidden />
                Use as range
              </Button>
            )}
            <span className="spacer" />
            <IconButton icon={Shapes} label="Transform its group" aria-haspopup="menu" onClick={offerTransforms} />
            <IconButton icon={Copy} label="Copy name" onClick={() => copyName(details)} />
            <IconButton icon={Route} label="Copy path" onClick={() => copyPath(details)} />
          </div>
        )}
      </header>
      {summary.build && <FunctionCode details={details} />}
      {details.heaviest.length > 0 && !isRoot && (
        <Heaviest key={`heaviest ${node}`} details={details} asked={asked} onMore={onMore} />
      )}
      <MeasuresTable
        details={details}
        measures={summary.measures}
        chosen={asked.measure}
        heading={headingOf(details, asked)}
      />
      {details.args.length > 0 && <Arguments key={`arguments ${node}`} args={details.args} />}
      {!isRoot && summary.samples > 0 && <SpanCharts from={details.start} to={details.end} />}
      {details.path.length > 0 && <Path key={`path ${node}`} path={details.path} />}
      {!isRoot && inFlame && kind !== 'bottom-up' && <OwnTree node={asked.node} />}
      {isRoot && (
        <p className="inspector-hint muted">
          Click a span to inspect it, double-click to focus on it, and right-click to merge, collapse or hide its group.{' '}
          <kbd>W</kbd> and <kbd>S</kbd> zoom.
          {hasTime(summary) && ' Drag across a chart to count only that time.'} Press <kbd>?</kbd> for the keys.
        </p>
      )}
    </>
  );
}

/** Shows the selected node, or the focused one if nothing is selected. */
export function Inspector() {
  const inspection = useTab(inspectionOf);
  const node = useTab((tab) => (tab.place.selected === NO_NODE ? treeViewOf(tab).focus : tab.place.selected));
  const [more, setMore] = useState({ node, count: HEAVIEST_AT_FIRST });
  const heaviest = more.node === node ? more.count : HEAVIEST_AT_FIRST;
  const { answer, asked, error } = useAnswer('inspect', { ...inspection, node, heaviest });
  useEffect(() => {
    useDetails.setState(answer, true);
    return () => useDetails.setState(null, true);
  }, [answer]);
  return (
    <>
      <MatchList />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and may hold nothing else to focus */}
      <aside className="inspector" aria-label="Inspector" tabIndex={0}>
        <Guard>
          {answer && asked && <Details details={answer} asked={asked} onMore={(count) => setMore({ node, count })} />}
        </Guard>
        <Unanswered answer={answer} error={error} what="the details" />
      </aside>
    </>
  );
}
