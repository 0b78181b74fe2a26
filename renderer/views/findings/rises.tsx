import { growthOf, keeperOf, peakSentence, risesTitle } from '../../../diagnosis/words/index.ts';
import { type Findings, formatBytes, type MemoryKeeper, type MemoryRise } from '../../../trace-store/protocol/index.ts';
import { useSummary } from '../../state/app-state.ts';
import { rangeOfRise, showMemory } from '../../state/memory-state.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { PathName } from '../../ui/controls/row-name.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { placeAt } from './evidence.ts';
import { type FindingsSection, fileName, Intro, withoutSamples } from './section.tsx';

const KEPT_MEANING =
  'How much it grew during the rise. That is measured for a process, and estimated for what is in one.';

/** A rise's own figures stand on the row of its first keeper. */
type Row = { rise: MemoryRise; keeper?: MemoryKeeper; isFirst: boolean };

const show = (rise: MemoryRise, keeper?: MemoryKeeper) =>
  showMemory(placeAt(rangeOfRise(rise)), { selected: keeper?.path });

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
      action: ({ rise, isFirst }) => (isFirst ? () => show(rise) : null),
    },
    { heading: 'When', width: 128, cell: ({ rise, isFirst }) => isFirst && formatRange(rise, start) },
    { heading: 'Kept', meaning: KEPT_MEANING, width: 72, cell: ({ keeper }) => keeper && formatBytes(keeper.bytes) },
  ];
  return (
    <FigureTable
      label="Rises in memory"
      heading="By"
      rows={rows}
      name={nameOf}
      columns={columns}
      action={({ rise, keeper }) =>
        () =>
          show(rise, keeper)
        }
    />
  );
}

function Rises({ findings }: { findings: Findings }) {
  const { rises, start } = findings;
  const summary = useSummary();
  return (
    <>
      <Intro>
        {risesTitle(rises)}, each with what kept the memory. {peakSentence(findings, summary)}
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
