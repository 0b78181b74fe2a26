import './inspector.css';
import { Copy, Focus, Route, Timer } from 'lucide-react';
import { useEffect, useState } from 'react';
import {
  formatBytes,
  formatCount,
  formatDuration,
  formatMeasure,
  isRate,
  type Measure,
  NO_NODE,
  type NodeDetails,
  type NodeLink,
  type TraceSummary,
} from '../../../trace-store/protocol/index.ts';
import { Guard } from '../../shell/guard.tsx';
import { copyName, copyPath, countOnly } from '../../shell/node-menu.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { focusOn } from '../../state/navigation.ts';
import { hasTime, measureOf } from '../../state/tab.ts';
import { useDetails } from '../../state/use-details.ts';
import { Button, IconButton, Section } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { Category, NodeButton } from '../../ui/controls/span-name.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { counted, formatName, MEASURE_NAMES, WHOLE_TRACE } from '../../ui/text/names.ts';
import { Arguments } from './arguments.tsx';
import { MeasuresTable } from './measures-table.tsx';
import { OwnTree } from './own-tree.tsx';
import { SpanCharts } from './span-charts.tsx';

const PATH_SHOWN = 5;
const PATH_STEP = 100;
const HEAVIEST_SHOWN = 5;

type Fact = [name: string, value: string] | false;

function factsOf(details: NodeDetails, summary: TraceSummary, measure: Measure): Fact[] {
  const { kind, count, start, end } = details;
  const timed = hasTime(summary);
  if (kind === 'root') {
    return [
      ['Format', formatName(summary.format)],
      timed && ['Wall clock', formatDuration(summary.durationUs)],
      timed && ['Threads', formatCount(summary.threads)],
      summary.peakMemory !== null && [
        summary.memoryKind === 'resident' ? 'Peak resident' : 'Peak memory',
        formatBytes(summary.peakMemory),
      ],
    ];
  }
  const isGroup = kind !== 'span' && count !== 1;
  const sum = (kind === 'bottom-up' ? details.self : details.total)[measure];
  return [
    isGroup && ['Group of', counted(count, 'span')],
    isGroup &&
      count > 0 &&
      !isRate(measure) && [kind === 'bottom-up' ? 'Average self' : 'Average', formatMeasure(measure, sum / count)],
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

function Heaviest({ details: { heaviest: members, kind }, measure }: { details: NodeDetails; measure: Measure }) {
  const [all, setAll] = useState(false);
  return (
    <Section title="Heaviest members" aside={`${MEASURE_NAMES[measure]}, ${kind === 'bottom-up' ? 'self' : 'total'}`}>
      {members.slice(0, all ? undefined : HEAVIEST_SHOWN).map((member) => (
        <NodeButton
          key={member.node}
          link={member}
          pathOnly
          figures={[formatMeasure(measure, member.value)]}
          share={member.value / members[0].value}
        />
      ))}
      {!all && members.length > HEAVIEST_SHOWN && (
        <button type="button" className="line-button muted" onClick={() => setAll(true)}>
          {members.length - HEAVIEST_SHOWN} more…
        </button>
      )}
    </Section>
  );
}

function Details({ details, measure, inRange }: { details: NodeDetails; measure: Measure; inRange: boolean }) {
  const summary = useSummary();
  const inFlame = useTab((tab) => tab.place.view === 'flame');
  const { node, kind } = details;
  const isRoot = kind === 'root';
  const facts = factsOf(details, summary, measure).filter((fact) => fact !== false);
  return (
    <>
      <header className="inspector-head">
        {!isRoot && <Category category={details.category} title={details.title} />}
        <h2 aria-live="polite">{isRoot ? WHOLE_TRACE : details.title}</h2>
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
            <IconButton icon={Copy} label="Copy name" onClick={() => copyName(details)} />
            <IconButton icon={Route} label="Copy path" onClick={() => copyPath(details)} />
          </div>
        )}
      </header>
      {details.heaviest.length > 0 && !isRoot && (
        <Heaviest key={`heaviest ${node}`} details={details} measure={measure} />
      )}
      <MeasuresTable details={details} measures={summary.measures} chosen={measure} inRange={inRange} />
      {details.args.length > 0 && <Arguments key={`arguments ${node}`} args={details.args} />}
      {!isRoot && summary.samples > 0 && <SpanCharts from={details.start} to={details.end} />}
      {details.path.length > 0 && <Path key={`path ${node}`} path={details.path} />}
      {!isRoot && inFlame && kind !== 'bottom-up' && <OwnTree node={node} />}
      {isRoot && (
        <p className="inspector-hint muted">
          Click a span to inspect it, and double-click to focus on it. <kbd>W</kbd> and <kbd>S</kbd> zoom.
          {hasTime(summary) && ' Drag across a chart to count only that time.'} Press <kbd>?</kbd> for the keys.
        </p>
      )}
    </>
  );
}

/** The selection, or without one the focus. */
export function Inspector() {
  const request = useTab((tab) => {
    const { selected, focus, range, only } = tab.place;
    return { node: selected === NO_NODE ? focus : selected, measure: measureOf(tab), range, subject: only?.subject };
  });
  const { answer, asked, error } = useAnswer('inspect', request);
  useEffect(() => {
    useDetails.setState(answer, true);
    return () => useDetails.setState(null, true);
  }, [answer]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and may hold nothing else to focus
    <aside className="inspector" aria-label="Inspector" tabIndex={0}>
      <Guard>
        {answer && asked && <Details details={answer} measure={asked.measure} inRange={asked.range !== null} />}
      </Guard>
      <Unanswered answer={answer} error={error} what="the details" />
    </aside>
  );
}
