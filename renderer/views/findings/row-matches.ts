// Counts the rows that a search leaves in all lists of the findings, and goes from one to the next.
import { useEffect, useState } from 'react';
import type { Findings } from '../../../trace-store/protocol/index.ts';
import { useRowMatches } from '../../panels/search/search-box.tsx';
import { go } from '../../state/navigation.ts';
import { goToMatch } from '../../state/stepping.ts';
import { HOME_VIEW } from '../../state/view-roles.ts';
import type { FindingsSection } from './section.tsx';
import { findingsState } from './state.ts';

/** What Enter does in the view that is on screen. */
let step = (_backwards: boolean): void => {};
export const goToRow = (backwards: boolean): void => step(backwards);

interface SearchedLists {
  sections: FindingsSection[];
  shown: FindingsSection | null;
  /** Null until they have been worked out for the text that is in the search box. */
  findings: Findings | null;
  search: string;
}

/** Returns the row of the list on show that the user has gone to; -1 for none. */
export function useRowSearch({ sections, shown, findings, search }: SearchedLists): number {
  const [reached, setReached] = useState({ search, section: shown, row: -1 });
  const [waiting, setWaiting] = useState<{ backwards: boolean } | null>(null);
  const row = reached.search === search && reached.section === shown ? reached.row : -1;
  const counts = sections.map((section) => (findings && search && section.matches?.(findings)) || 0);
  const countBefore = (section: number) => counts.slice(0, section).reduce((sum, one) => sum + one, 0);
  const [count, at] = [countBefore(counts.length), shown ? sections.indexOf(shown) : 0];
  const index = row < 0 ? -1 : countBefore(at) + row;

  useEffect(() => {
    useRowMatches.setState({ count, index }, true);
    step = (backwards) => setWaiting({ backwards });
    return () => useRowMatches.setState(null, true);
  }, [count, index]);

  useEffect(() => {
    if (!waiting || !findings) return;
    setWaiting(null);
    if (!search) return;
    if (count === 0) {
      go({ view: HOME_VIEW });
      goToMatch(waiting.backwards);
      return;
    }
    // A long list is cut, so its last rows are passed over.
    const listed = counts.map((one) => Math.min(one, findingsState.current().limit));
    let [section, next] = [at, waiting.backwards ? Math.max(row, 0) - 1 : row + 1];
    while (next < 0 || next >= listed[section]) {
      section = (section + (waiting.backwards ? sections.length - 1 : 1)) % sections.length;
      next = waiting.backwards ? listed[section] - 1 : 0;
    }
    findingsState.change({ section: sections[section].title, chosenInSearch: search, unfolded: null });
    setReached({ search, section: sections[section], row: next });
  });
  return row;
}
