import './findings.css';
import { useRef } from 'react';
import { FINDINGS_ORDERS, type Findings, type TraceSummary } from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { measureAmong, searchTextOf } from '../../state/tab.ts';
import { useViewState } from '../../state/view-state.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { FoundRow } from '../../ui/controls/figure-table.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { counted } from '../../ui/text/names.ts';
import type { View } from '../view.ts';
import { Answer, useExplanation } from './answer.tsx';
import { changesSection } from './changes.tsx';
import { countersSection } from './counters.tsx';
import { executionsSection } from './executions.tsx';
import { myCodeSection } from './my-code.tsx';
import { modulesSection, packagesSection } from './packages.tsx';
import { pressureSection } from './pressure.tsx';
import { risesSection } from './rises.tsx';
import { goToRow, useRowSearch } from './row-matches.ts';
import type { FindingsSection } from './section.tsx';
import { SectionBody } from './section-body.tsx';
import { serialPeriodsSection } from './serial-periods.tsx';
import { findingsState } from './state.ts';

const SECTIONS = [
  myCodeSection,
  packagesSection,
  modulesSection,
  risesSection,
  pressureSection,
  serialPeriodsSection,
  executionsSection,
  changesSection,
  countersSection,
];

const ANSWER = 'The answer';
/** From this width, the answer stays in sight beside the evidence. */
const SIDE_BY_SIDE_PIXELS = 1800;

const isOfNextJs = ({ format, build }: TraceSummary): boolean =>
  build !== null || format === 'turbopack' || format === 'nextjs';

/** The section to show, or null for the answer. A new search moves on from a section in which nothing matches. */
function useShownSection(findings: Findings | null, search: string, offered: boolean): FindingsSection | null {
  const { section: title, chosenInSearch } = useViewState(findingsState);
  const chosen = SECTIONS.find((section) => section.title === title);
  if (findings && search && search !== chosenInSearch) {
    const matching = [chosen, ...SECTIONS].find((section) => section?.matches?.(findings));
    return matching ?? (chosen?.matches ? chosen : SECTIONS[0]);
  }
  if (chosen || offered) return chosen ?? null;
  return SECTIONS.find((section) => findings && section.headline(findings)) ?? SECTIONS[0];
}

function briefOf(section: FindingsSection, findings: Findings, search: string): { text: string; isAbsent: boolean } {
  if (!search) {
    const headline = section.headline(findings);
    return { text: headline ?? section.absence(findings).brief, isAbsent: !headline };
  }
  const matches = section.matches?.(findings);
  const text = matches === undefined ? 'Not searched' : matches ? counted(matches, 'match', 'matches') : 'No matches';
  return { text, isAbsent: !matches };
}

const choose = (section: string, search: string) => findingsState.change({ section, chosenInSearch: search });

interface EntryProps {
  title: string;
  text?: string;
  isAbsent?: boolean;
  isShown: boolean;
  search: string;
}

const Entry = ({ title, text, isAbsent, isShown, search }: EntryProps) => (
  <button
    type="button"
    className={isAbsent ? 'absent' : undefined}
    aria-current={isShown}
    onClick={() => choose(title, search)}
  >
    <span className="findings-title">{title}</span>{' '}
    <span className="clipped muted" title={text}>
      {text ?? '…'}
    </span>
  </button>
);

function FindingsView() {
  const element = useRef<HTMLDivElement>(null);
  const hasAnswer = isOfNextJs(useSummary());
  const isWide = useSize(element).width >= SIDE_BY_SIDE_PIXELS;
  const explained = useExplanation(hasAnswer);
  const range = useTab((tab) => tab.place.range);
  const by = useTab((tab) => measureAmong(tab, FINDINGS_ORDERS));
  const { text, regex } = useTab(searchTextOf);
  const { section, limit, modulesOf } = useViewState(findingsState);
  // The answer goes first, and lists that nobody has asked for do not slow the reading down.
  const waits = hasAnswer && !explained.explanation && !explained.error && (section ?? ANSWER) === ANSWER;
  const request = {
    range,
    by,
    limit,
    modulesOf: modulesOf || undefined,
    search: text.trim(),
    regex,
    withoutClimbs: true,
  };
  const { answer: findings, asked, error } = useAnswer('findings', waits ? null : request);
  const search = asked?.search ?? '';
  const shown = useShownSection(findings, search, hasAnswer && !isWide);
  const row = useRowSearch({
    sections: SECTIONS,
    shown,
    findings: search === request.search ? findings : null,
    search,
  });

  const causes = explained.explanation?.causes.length;
  const verdict = causes === undefined ? undefined : causes > 0 ? counted(causes, 'cause') : 'No cause found';
  return (
    <div className="findings" ref={element}>
      {hasAnswer && isWide && (
        <div className="answer-beside fill">
          <Answer {...explained} />
        </div>
      )}
      <nav aria-label="Kinds of finding">
        {hasAnswer && !isWide && <Entry title={ANSWER} text={verdict} isShown={!shown} search={search} />}
        {hasAnswer && <p className="muted">Evidence</p>}
        {SECTIONS.map((one) => (
          <Entry
            key={one.title}
            title={one.title}
            isShown={one === shown}
            search={search}
            {...(findings && briefOf(one, findings, search))}
          />
        ))}
      </nav>
      {/* A list that a search led to stays once it has been used, so that Back returns to it. */}
      <div className="fill" key={shown?.title} onClickCapture={() => shown && choose(shown.title, search)}>
        {!shown && <Answer {...explained} />}
        {shown && findings && (
          <FoundRow value={row}>
            <SectionBody section={shown} findings={findings} inRange={!!asked?.range} search={search} />
          </FoundRow>
        )}
        {shown && <Unanswered answer={findings} error={error} what="the findings" />}
      </div>
    </div>
  );
}

export const findingsView: View = {
  id: 'findings',
  label: 'Findings',
  Component: FindingsView,
  without: ['inspector', 'measure'],
  findNext: goToRow,
  state: findingsState,
  opensFirst: isOfNextJs,
};
