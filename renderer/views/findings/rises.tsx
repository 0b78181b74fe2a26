import { growthOf, keeperOf, peakSentence, risesTitle } from '../../../diagnosis/words/index.ts';
import { type Findings, formatBytes, type MemoryKeeper, type MemoryRise } from '../../../trace-store/protocol/index.ts';
import { useSummary, useTab } from '../../state/app-state.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { PathName } from '../../ui/controls/row-name.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { showEvidence } from './evidence.ts';
import { type FindingsSection, fileName, Intro, withoutSamples } from './section.tsx';

const KEPT_MEANING =
  'For a process, how much it grew. Otherwise an estimate: the bytes allocated during the rise minus the bytes freed.';

/** A rise's own figures stand on the row of its first keeper. */
type Row = { rise: MemoryRise; keeper?: MemoryKeeper; isFirst: boolean };

/** Allocations explain a rise of the heap, but not a rise of resident memory. */
const showRise = (rise: MemoryRise) =>
  showEvidence({ subject: null, node: null, range: rise }, '', rise.series === 'heap' ? 'memory' : 'time');

function nameOf({ rise, keeper }: Row) {
  if (!keeper) return <span className="clipped muted">{keeperOf(rise)}</span>;
  return (
    <PathName
      path={keeper.name}
      isFile={keeper.kind === 'file'}
      aside={keeper.kind === 'process' || keeper.kind === 'route' ? keeper.kind : undefined}
    />
  );
}

interface RiseTableProps {
  rises: MemoryRise[];
  /** The time from which the clock counts. */
  start: number;
  keepers?: number;
}

export function RiseTable({ rises, start, keepers }: RiseTableProps) {
  const rows = rises.flatMap((rise): Row[] => {
    const named = rise.keepers.slice(0, keepers).map((keeper, index) => ({ rise, keeper, isFirst: index === 0 }));
    return named.length > 0 ? named : [{ rise, isFirst: true }];
  });
  const columns: FigureColumn<Row>[] = [
    {
      heading: 'Rise',
      width: 80,
      cell: ({ rise, isFirst }) => isFirst && growthOf(rise),
      action: ({ rise, isFirst }) => (isFirst ? () => showRise(rise) : null),
    },
    { heading: 'When', width: 128, cell: ({ rise, isFirst }) => isFirst && formatRange(rise, start) },
    { heading: 'Kept', meaning: KEPT_MEANING, width: 72, cell: ({ keeper }) => keeper && formatBytes(keeper.bytes) },
  ];
  const show = ({ rise, keeper }: Row) =>
    keeper
      ? showEvidence(
          { ...keeper.evidence, range: keeper.evidence.range ?? rise },
          keeper.name,
          keeper.kind === 'process' ? 'time' : 'memory',
        )
      : showRise(rise);
  return (
    <FigureTable
      label="Rises in memory"
      heading="By"
      rows={rows}
      name={nameOf}
      columns={columns}
      action={(row) => () => show(row)}
    />
  );
}

function Rises({ findings: { rises, peaks, start } }: { findings: Findings }) {
  const summary = useSummary();
  const range = useTab((tab) => tab.place.range);
  return (
    <>
      <Intro>
        {risesTitle(rises)}, each with what kept the memory.{' '}
        {peaks.memory && peakSentence(summary, range && peaks.memory)}
      </Intro>
      <RiseTable rises={rises} start={start} />
    </>
  );
}

export const risesSection: FindingsSection = {
  title: 'Memory rises',
  headline({ rises: [largest] }) {
    const keeper = largest?.keepers[0];
    const name = keeper?.kind === 'file' ? fileName(keeper.name) : keeper?.name;
    return largest ? growthOf(largest) + (name ? ` with ${name}` : '') : null;
  },
  absence: ({ peaks }) =>
    peaks.memory ? { brief: 'None', title: 'Memory never rose steeply here' } : withoutSamples('memory'),
  Body: Rises,
};
