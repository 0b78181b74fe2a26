import { X } from 'lucide-react';
import { useTab } from '../../state/app-state.ts';
import { rearrange } from '../../state/navigation.ts';
import { IconButton } from '../../ui/controls/controls.tsx';

/** Says that the flame graph holds only the spans of one row of the findings or of a comparison. */
export function OnlyChip() {
  const only = useTab((tab) => tab.place.only);
  if (!only) return null;
  return (
    <fieldset className="range-chip only-chip" aria-label="Only these spans">
      <span className="clipped" title={`Only the own values of ${only.name} are counted`}>
        Only {only.subject.kind === 'module' ? only.name.split('/').slice(-2).join('/') : only.name}
      </span>
      <IconButton icon={X} label="Show all spans" onClick={() => rearrange({ only: null })} />
    </fieldset>
  );
}
