import './search.css';
import { ChevronDown, ChevronUp, Regex, Search as SearchIcon, X } from 'lucide-react';
import type { KeyboardEvent } from 'react';
import { create } from 'zustand';
import { formatCount, hasText, isSearching, syntaxFaultOf } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { changeSearch, clearSearch } from '../../state/navigation.ts';
import { appliesFilters, treeViewOf } from '../../state/tab.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { counted } from '../../ui/text/names.ts';
import { Filters } from './filters.tsx';

const FIELD_ID = 'search';
/** The longest text that a request may hold. */
const LONGEST_TEXT = 4096;
const WORDS_HINT =
  'Every word must occur in the name or an argument, in any case. "Quotes" keep words together, and key=value finds an argument.';
const REGEX_HINT = 'A regular expression, tried in any case on the name, the category and each argument’s value.';

export function focusSearch(): void {
  const field = document.getElementById(FIELD_ID) as HTMLInputElement | null;
  field?.focus();
  field?.select();
}

/** Which of a view's own rows the search has found, and gone to. Null in a view that shows spans. */
export const useRowMatches = create<{ count: number; index: number } | null>(() => null);

const placeAmong = (count: number, index: number): string =>
  index >= 0 ? `${formatCount(index + 1)} of ${formatCount(count)}` : counted(count, 'match', 'matches');

function MatchCount() {
  const view = useTab(treeViewOf);
  const selected = useTab((tab) => tab.place.selected);
  const rows = useRowMatches();
  const isAsked = view.search && hasText(view.search) && !rows?.count;
  const { answer, error } = useAnswer('matchList', isAsked ? { view, selected, offset: 0, limit: 0 } : null);
  const { answer: totals } = useAnswer('search', isAsked && view.search?.regex ? { view } : null);
  const fault = error ?? totals?.fault;
  const countText = () => {
    if (fault) return error ? 'Search failed' : view.search && syntaxFaultOf(view.search) ? 'Not valid' : 'Too slow';
    if (rows?.count) return placeAmong(rows.count, rows.index);
    if (!answer) return '';
    const { count, selectedIndex, outside } = answer;
    if (count > 0) return rows ? `${counted(count, 'span')} in Flame` : placeAmong(count, selectedIndex);
    if (outside.focus > 0) return `${formatCount(outside.focus)} outside the focus`;
    return outside.range > 0 ? `${formatCount(outside.range)} outside the range` : 'No matches';
  };
  return (
    <output className={fault ? 'match-count match-fault' : 'match-count'} aria-label="Matches" title={fault}>
      {countText()}
    </output>
  );
}

export function SearchBox({ findNext }: { findNext(backwards: boolean): void }) {
  const search = useTab((tab) => tab.search);
  const hasFilters = useTab(appliesFilters);
  const isInUse = hasFilters ? isSearching(search) : search.text !== '';
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>) => {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Enter') findNext(event.shiftKey);
    else if (event.key === 'Escape' && search.text) changeSearch({ text: '' });
    else if (event.key === 'Escape') document.querySelector<HTMLElement>('.view :is(.surface, [role="grid"])')?.focus();
  };
  const toggleRegex = () => {
    changeSearch({ regex: !search.regex });
    document.getElementById(FIELD_ID)?.focus();
  };
  return (
    <div className={isInUse ? 'search searching' : 'search'}>
      <div className="search-field field">
        <SearchIcon aria-hidden />
        <input
          id={FIELD_ID}
          type="search"
          aria-label="Search"
          title={search.regex ? REGEX_HINT : WORDS_HINT}
          placeholder={search.regex ? 'Search by regular expression' : 'Search names and arguments'}
          autoComplete="off"
          spellCheck={false}
          maxLength={LONGEST_TEXT}
          value={search.text}
          onChange={(event) => changeSearch({ text: event.target.value })}
          onKeyDown={onKeyDown}
        />
        <MatchCount />
        {isInUse && (
          <>
            <IconButton icon={ChevronUp} label="Previous match" keys="Shift+Enter" onClick={() => findNext(true)} />
            <IconButton icon={ChevronDown} label="Next match" keys="Enter" onClick={() => findNext(false)} />
          </>
        )}
        {isInUse && <IconButton icon={X} label="Clear the search" onClick={clearSearch} />}
        <IconButton icon={Regex} label="Regular expression" aria-pressed={!!search.regex} onClick={toggleRegex} />
      </div>
      {hasFilters && <Filters search={search} onChange={changeSearch} />}
    </div>
  );
}
