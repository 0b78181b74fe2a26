// "Where the time went". A row leads to its evidence, or unfolds into parts that do.
import { ChevronDown, ChevronRight } from 'lucide-react';
import { formatWallTime, SHARE_NAMES } from '../../../diagnosis/words/index.ts';
import type { CostPart, Explanation, TimeShare } from '../../../trace-store/protocol/index.ts';
import { useViewState } from '../../state/view-state.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { PathName, RowName } from '../../ui/controls/row-name.tsx';
import { evidenceName, exactLink, linkOfWhole, TakenFrom } from './cost-parts.tsx';
import { countColumn } from './cost-table.tsx';
import { findingsState } from './state.ts';

interface Row {
  wallUs: number;
  share: TimeShare;
  /** Null in the share's own row. */
  part: CostPart | null;
}

const timeColumn = (wholeUs: number): FigureColumn<{ wallUs: number }> => ({
  heading: 'Wall clock',
  width: 132,
  cell: (row) => formatWallTime(row.wallUs),
  share: (row) => row.wallUs / wholeUs,
});

const keyOf = ({ kind, name }: TimeShare): string => `${kind} ${name}`;
const unfolds = ({ parts, name }: TimeShare): boolean => parts.length > 0 && !linkOfWhole(parts, name);

export function ShareTable({ explanation: { wallUs, shares } }: { explanation: Explanation }) {
  const { unfoldedShare } = useViewState(findingsState);
  const isUnfolded = (share: TimeShare) => keyOf(share) === unfoldedShare && unfolds(share);
  const rows = shares.flatMap((share): Row[] => [
    { wallUs: share.wallUs, share, part: null },
    ...(isUnfolded(share) ? share.parts.map((part) => ({ wallUs: part.wallUs, share, part })) : []),
  ]);
  const name = ({ share, part }: Row) => {
    if (part) {
      return (
        <span className="share-part">
          <span className="clipped" title={part.name}>
            {part.name}
          </span>
          <TakenFrom time={part} name={evidenceName(part, share.name)} />
        </span>
      );
    }
    const Chevron = isUnfolded(share) ? ChevronDown : ChevronRight;
    return (
      <span className="share-name">
        {unfolds(share) && <Chevron aria-label={isUnfolded(share) ? 'Fold' : 'Unfold'} />}
        <PathName path={share.name} aside={SHARE_NAMES[share.kind]} />
      </span>
    );
  };
  const action = ({ share, part }: Row) => {
    if (part) return exactLink(part, evidenceName(part, share.name));
    if (!unfolds(share)) return linkOfWhole(share.parts, share.name);
    return () => findingsState.change({ unfoldedShare: isUnfolded(share) ? null : keyOf(share) });
  };
  const columns = [timeColumn(wallUs)];
  return <FigureTable label="Where the time went" heading="What" {...{ rows, name, columns, action }} />;
}

export const UnexplainedTable = ({ explanation: { wallUs, unexplained } }: { explanation: Explanation }) => (
  <FigureTable
    label="Unexplained time"
    heading="Group"
    rows={unexplained.spans}
    name={(row) => (
      <>
        <RowName row={{ ...row, subject: { kind: 'group' } }} />
        <TakenFrom time={row} name={row.title} />
      </>
    )}
    columns={[timeColumn(wallUs), countColumn('Spans')]}
    action={(row) => exactLink(row, row.title)}
  />
);
