import { ListFilter } from 'lucide-react';
import { useCallback, useRef, useState } from 'react';
import { hasText, type Measure, type Search, type Threshold } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { measureOf } from '../../state/tab.ts';
import { Check, Choice, IconButton } from '../../ui/controls/controls.tsx';
import { useDismiss } from '../../ui/controls/use-dismiss.ts';
import { MEASURE_NAMES } from '../../ui/text/names.ts';

type Unit = [name: string, size: number];
const TIME: Unit = ['ms', 1e3];
const BYTES: Unit = ['MB', 1e6];
const BYTE_RATE: Unit = ['MB/s', 1e6];
const UNITS: Record<Measure, Unit> = {
  duration: TIME,
  cpu: TIME,
  allocations: BYTES,
  deallocations: BYTES,
  persistent: BYTES,
  liveHeap: BYTES,
  allocationCount: ['', 1],
  count: ['', 1],
  allocationRate: BYTE_RATE,
  allocationCountRate: ['/s', 1],
  persistentRate: BYTE_RATE,
};
const COMPARISONS = [
  ['gt', 'above'],
  ['lt', 'below'],
] as const;

interface ThresholdProps {
  label: string;
  unit: Unit;
  threshold: Threshold | null;
  onChange(threshold: Threshold | null): void;
}

function ThresholdField({ label, unit: [unitName, unitSize], threshold, onChange }: ThresholdProps) {
  const [op, setOp] = useState(threshold?.op ?? 'gt');
  return (
    <>
      <span>{label}</span>
      <Choice
        label={`${label}: comparison`}
        value={op}
        options={COMPARISONS}
        onChange={(chosen) => {
          setOp(chosen);
          if (threshold) onChange({ ...threshold, op: chosen });
        }}
      />
      <input
        className="field"
        type="number"
        min={0}
        step="any"
        placeholder="any"
        aria-label={`${label}: limit`}
        defaultValue={threshold ? threshold.value / unitSize : undefined}
        onChange={({ target: { valueAsNumber } }) =>
          onChange(Number.isFinite(valueAsNumber) ? { op, value: valueAsNumber * unitSize } : null)
        }
      />
      <span className="muted">{unitName}</span>
    </>
  );
}

export function Filters({ search, onChange }: { search: Search; onChange(change: Partial<Search>): void }) {
  const measure = useTab(measureOf);
  const [open, setOpen] = useState(false);
  const ref = useRef<HTMLDivElement>(null);
  const close = useCallback(() => {
    if (ref.current?.contains(document.activeElement)) ref.current.querySelector('button')?.focus();
    setOpen(false);
  }, []);
  useDismiss(ref, open ? close : null);
  const inUse = !!search.value || !!search.count || search.hide;
  return (
    <div className="filters" ref={ref}>
      <IconButton
        icon={ListFilter}
        label="Filters"
        className={inUse ? 'icon-button on' : 'icon-button'}
        aria-expanded={open}
        onClick={() => setOpen(!open)}
      />
      {open && (
        <div className="filters-panel floating">
          <ThresholdField
            key={measure}
            label={MEASURE_NAMES[measure]}
            unit={UNITS[measure]}
            threshold={search.value}
            onChange={(value) => onChange({ value })}
          />
          <ThresholdField
            label="Count"
            unit={['spans', 1]}
            threshold={search.count}
            onChange={(count) => onChange({ count })}
          />
          <p className="muted">
            {hasText(search) ? 'Limits on each match, and on the matches of its kind.' : 'Limits on each box or row.'}
          </p>
          <Check label="Hide what does not match" checked={search.hide} onChange={(hide) => onChange({ hide })} />
        </div>
      )}
    </div>
  );
}
