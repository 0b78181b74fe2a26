// The interface of a section in the Findings view, and the parts that sections share.
import type { ComponentType, ReactNode } from 'react';
import { type Findings, formatCount } from '../../../trace-store/protocol/index.ts';
import { useViewState } from '../../state/view-state.ts';
import { Button } from '../../ui/controls/controls.tsx';
import { titleParts } from '../../ui/text/shorten.ts';
import { findingsState, MOST_ROWS } from './state.ts';

export interface FindingsSection {
  title: string;
  /** Its main fact, in a few words; null if the trace has nothing for it. */
  headline(findings: Findings): string | null;
  /** Without a headline: a few words for the list, and what there is to know or do. */
  absence(findings: Findings): { brief: string; title: string; text?: string; command?: string };
  /** How many rows a search has left. A list without this is not searched. */
  matches?(findings: Findings): number;
  Body: ComponentType<{ findings: Findings }>;
}

/** For a headline: `shop/page.js`, or `viewer.js`. */
export const fileName = (path: string): string => titleParts(path)?.file ?? path;

/** Says what the table below it holds. */
export const Intro = ({ controls, children }: { controls?: ReactNode; children: ReactNode }) => (
  <div className="findings-intro">
    <p>{children}</p>
    {controls}
  </div>
);

/** Under a list that was cut. */
export function MoreRows({ size, what }: { size: number; what: string }) {
  const { limit } = useViewState(findingsState);
  if (size <= limit) return null;
  return (
    <div className="bar more-rows">
      <span className="muted">
        {formatCount(limit)} of {formatCount(size)} {what}
      </span>
      {limit < MOST_ROWS && <Button onClick={() => findingsState.change({ limit: MOST_ROWS })}>Show more</Button>}
    </div>
  );
}

export const withoutSamples = (series: string) => ({
  brief: 'No samples',
  title: `No samples of ${series} here`,
  text: 'Spanscope takes samples of its own when it records a build:',
  command: 'spanscope record -- next build',
});
