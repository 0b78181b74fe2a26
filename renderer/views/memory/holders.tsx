import './memory.css';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import { growthIn, type MemoryHolder } from '../../../trace-store/protocol/index.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { PathName } from '../../ui/controls/row-name.tsx';
import { HolderFlame } from './holder-flame.tsx';
import { type HolderRow, keyOf, rowsOf } from './holder-layout.ts';
import { CHANGED, HELD, kindOf } from './holder-words.ts';

const INDENT_PIXELS = 16;

interface HoldersProps {
  all: MemoryHolder;
  /** Whether the holders are the difference between two moments. */
  isChange: boolean;
  selected: string[];
  onSelect(path: string[]): void;
  /** Stands beside the table. */
  children?: ReactNode;
}

function HolderName({ row: { holder, path, isOpen }, isSelected }: { row: HolderRow; isSelected: boolean }) {
  const Chevron = isOpen ? ChevronDown : ChevronRight;
  const { kind, name } = holder;
  return (
    <span
      className={`holder-name ${kind}`}
      style={{ paddingLeft: path.length * INDENT_PIXELS }}
      aria-current={isSelected || undefined}
    >
      <span className="holder-chevron">
        {isOpen !== null && <Chevron role="img" aria-label={isOpen ? 'Open' : 'Closed'} />}
      </span>
      <PathName path={name} isFile={kind === 'file'} aside={kindOf(holder)} />
    </span>
  );
}

/** A flame graph and a table of the same holders. */
export function Holders({ all, isChange, selected, onSelect, children }: HoldersProps) {
  const [opened, setOpened] = useState<Record<string, boolean>>({});
  const figures = isChange ? CHANGED : HELD;
  const columns = figures.map(({ heading, text }, index): FigureColumn<HolderRow> => {
    const cell = ({ holder }: HolderRow) => text(holder);
    // A share of a change means little, since one holder can grow by more than the whole.
    const share = ({ holder }: HolderRow) => growthIn(holder) / growthIn(all);
    return isChange ? { heading, cell, width: index === 0 ? 96 : 84 } : { heading, cell, share, width: 140 };
  });
  const choose = ({ path, isOpen }: HolderRow) => {
    if (isOpen !== null) setOpened({ ...opened, [keyOf(path)]: !isOpen });
    onSelect(path);
  };
  const chooseBox = (path: string[]) => {
    setOpened({});
    onSelect(path);
  };

  const element = useRef<HTMLDivElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: another selection has to be brought into sight
  useLayoutEffect(() => {
    element.current?.querySelector('[aria-current]')?.closest('tr')?.scrollIntoView({ block: 'nearest' });
  }, [selected]);
  return (
    <div className="fill holders" ref={element}>
      <HolderFlame all={all} figures={figures} selected={selected} onSelect={chooseBox} />
      <div className="holders-lower">
        <FigureTable
          label={isChange ? 'Changes in memory' : 'Holders of memory'}
          heading="Held by"
          rows={rowsOf(all, selected, opened)}
          name={(row) => (
            <HolderName row={row} isSelected={row.path.length > 0 && keyOf(row.path) === keyOf(selected)} />
          )}
          columns={columns}
          action={(row) => () => choose(row)}
        />
        <div className="holders-aside">{children}</div>
      </div>
    </div>
  );
}
