import './findings.css';
import { CircleSlash2, Copy } from 'lucide-react';
import type { Findings } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { setRange } from '../../state/navigation.ts';
import { copyText } from '../../state/requests.ts';
import { useViewState } from '../../state/view-state.ts';
import { Button, IconButton } from '../../ui/controls/controls.tsx';
import { Placeholder, Unanswered } from '../../ui/controls/placeholder.tsx';
import type { View } from '../list.ts';
import { changesSection } from './changes.tsx';
import { countersSection } from './counters.tsx';
import { executionsSection } from './executions.tsx';
import { modulesSection, packagesSection } from './packages.tsx';
import { memorySection, pressureSection } from './peaks.tsx';
import type { FindingsSection } from './section.tsx';
import { findingsState } from './state.ts';
import { stretchesSection } from './stretches.tsx';

const SECTIONS = [
  packagesSection,
  modulesSection,
  memorySection,
  pressureSection,
  stretchesSection,
  executionsSection,
  changesSection,
  countersSection,
];

function Absence({ section, findings, inRange }: { section: FindingsSection; findings: Findings; inRange: boolean }) {
  const { title, text, command } = section.absence(findings);
  if (inRange) {
    return (
      <Placeholder icon={CircleSlash2} title={title} text="Only the marked time range is counted.">
        <Button onClick={() => setRange(null)}>Show all of the time</Button>
      </Placeholder>
    );
  }
  return (
    <Placeholder icon={CircleSlash2} title={title} text={text}>
      {command && (
        <span className="findings-command">
          <code>{command}</code>
          <IconButton icon={Copy} label="Copy the command" onClick={() => copyText(command, 'the command')} />
        </span>
      )}
    </Placeholder>
  );
}

function Sections({ findings, inRange }: { findings: Findings; inRange: boolean }) {
  const { section: chosen } = useViewState(findingsState);
  const shown =
    SECTIONS.find(({ title }) => title === chosen) ?? SECTIONS.find((one) => one.headline(findings)) ?? SECTIONS[0];
  return (
    <div className="findings">
      <nav aria-label="Kinds of finding">
        {SECTIONS.map((section) => {
          const headline = section.headline(findings);
          return (
            <button
              type="button"
              key={section.title}
              className={headline ? undefined : 'absent'}
              aria-current={section === shown}
              onClick={() => findingsState.change({ section: section.title })}
            >
              <span className="findings-title">{section.title}</span>{' '}
              <span className="clipped muted">{headline ?? section.absence(findings).brief}</span>
            </button>
          );
        })}
      </nav>
      <div className="fill" key={shown.title}>
        {shown.headline(findings) ? (
          <shown.Body findings={findings} />
        ) : (
          <Absence section={shown} findings={findings} inRange={inRange} />
        )}
      </div>
    </div>
  );
}

function FindingsView() {
  const range = useTab((tab) => tab.place.range);
  const { by, limit, modulesOf } = useViewState(findingsState);
  const { answer, asked, error } = useAnswer('findings', { range, by, limit, modulesOf: modulesOf || undefined });
  return (
    <>
      {answer && <Sections findings={answer} inRange={!!asked?.range} />}
      <Unanswered answer={answer} error={error} what="the findings" />
    </>
  );
}

export const findingsView: View = {
  id: 'findings',
  label: 'Findings',
  Component: FindingsView,
  without: ['inspector', 'measure'],
};
