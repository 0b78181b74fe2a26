import './search.css';
import { ChevronDown, ChevronUp, Search as SearchIcon, X } from 'lucide-react';
import type { KeyboardEvent } from 'react';
import { formatMeasure, ROOT_NODE, type Search, sumBehind } from '../../../trace-store/protocol/index.ts';
import { updateTab, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { isSearching, treeViewOf } from '../../state/tab.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { counted, formatShare } from '../../ui/text/names.ts';
import { Filters } from './filters.tsx';

const FIELD_ID = 'search';

export function focusSearch(): void {
  const field = document.getElementById(FIELD_ID) as HTMLInputElement | null;
  field?.focus();
  field?.select();
}

export const changeSearch = (change: Partial<Search>): void =>
  updateTab((tab) => ({ search: { ...tab.search, ...change } }));

function MatchCount() {
  const view = useTab(treeViewOf);
  // Only the flame graph has a focus.
  const focus = useTab(({ place }) => (place.view === 'flame' ? place.focus : ROOT_NODE));
  const { answer, error } = useAnswer('search', view.search?.text.trim() ? { view: { ...view, focus } } : null);
  const amount = answer && formatMeasure(sumBehind(view.measure), answer.value);
  const found = answer?.spans ? `${counted(answer.spans, 'span')} · ${formatShare(answer.share)}` : 'No matches';
  return (
    <output
      className="match-count"
      aria-label="Matches"
      title={error ?? (amount ? `${amount} in and below the matches` : undefined)}
    >
      {error ? 'Search failed' : answer && found}
    </output>
  );
}

export function SearchBox({ findNext, hasFilters }: { findNext(backwards: boolean): void; hasFilters: boolean }) {
  const search = useTab((tab) => tab.search);
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>) => {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Enter') findNext(event.shiftKey);
    else if (event.key === 'Escape' && search.text) changeSearch({ text: '' });
    else if (event.key === 'Escape') document.querySelector<HTMLElement>('.view :is(.surface, [role="grid"])')?.focus();
  };
  return (
    <div className={isSearching(search) ? 'search searching' : 'search'}>
      <div className="search-field field">
        <SearchIcon aria-hidden />
        <input
          id={FIELD_ID}
          type="search"
          aria-label="Search"
          title="Part of a name or an argument, in any case. Every comma-separated term must match."
          placeholder="Search names and arguments"
          autoComplete="off"
          spellCheck={false}
          value={search.text}
          onChange={(event) => changeSearch({ text: event.target.value })}
          onKeyDown={onKeyDown}
        />
        <MatchCount />
        {isSearching(search) && (
          <>
            <IconButton icon={ChevronUp} label="Previous match" keys="Shift+Enter" onClick={() => findNext(true)} />
            <IconButton icon={ChevronDown} label="Next match" keys="Enter" onClick={() => findNext(false)} />
            <IconButton icon={X} label="Clear the search" onClick={clearSearch} />
          </>
        )}
      </div>
      {hasFilters && <Filters search={search} onChange={changeSearch} />}
    </div>
  );
}

export const clearSearch = (): void => changeSearch({ text: '', value: null, count: null });
