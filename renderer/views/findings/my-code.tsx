import {
  type Findings,
  formatCost,
  formatCount,
  formatMeasure,
  type OwnFile,
} from '../../../trace-store/protocol/index.ts';
import { setMeasure } from '../../state/navigation.ts';
import { Choice } from '../../ui/controls/controls.tsx';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { PathName } from '../../ui/controls/row-name.tsx';
import { formatValue, MEASURE_MEANINGS, MEASURE_NAMES } from '../../ui/text/names.ts';
import { type Amounts, amountOf, recordedOrders } from './amounts.ts';
import { showCost } from './cost-table.tsx';
import { type FindingsSection, fileName, Intro, MoreRows } from './section.tsx';

const together = (file: OwnFile, { by }: Findings): number => amountOf(file, by) + amountOf(file.pulledIn, by);

function showTogether(file: OwnFile, findings: Findings) {
  const { title, together: subject, pulledIn } = file;
  const name = pulledIn.modules > 0 ? `${title} and what it pulls in` : title;
  const hasOwn = amountOf(file, findings.by) > 0;
  return showCost({ ...(hasOwn ? file : pulledIn), subject }, name, findings.by);
}

const asideOf = ({ runsAs, importedBy, pulledIn: { heaviest } }: OwnFile): string =>
  [runsAs && `your ${runsAs}`, heaviest && `→ ${heaviest}`, importedBy && `imported by ${importedBy}`]
    .filter(Boolean)
    .join(' · ');

function MyCode({ findings }: { findings: Findings }) {
  const { ownFiles, by } = findings;
  const format = (amounts: Amounts) => formatCost(by, amountOf(amounts, by), amounts);
  const columns: FigureColumn<OwnFile>[] = [
    {
      heading: 'Together',
      width: 132,
      cell: (file) => formatMeasure(by, together(file, findings)),
      share: (file) => together(file, findings) / amountOf(findings, by),
      order: { chosen: true },
    },
    {
      heading: 'Itself',
      meaning: 'The spans that worked on the file.',
      width: 72,
      cell: format,
      action: (file) => showCost(file, file.title, by),
    },
    {
      heading: 'Pulls in',
      meaning:
        'The modules of packages, and the traced files, that this file brings into the build without going through another file of yours.',
      width: 72,
      cell: ({ pulledIn }) => pulledIn.modules > 0 && format(pulledIn),
      action: ({ pulledIn, title }) => (pulledIn.modules > 0 ? showCost(pulledIn, `what ${title} pulls in`, by) : null),
    },
    {
      heading: 'Modules',
      meaning: 'How many modules it pulls in.',
      width: 68,
      cell: ({ pulledIn }) => pulledIn.modules > 0 && formatCount(pulledIn.modules),
    },
  ];
  const measures = recordedOrders(findings).map((order) => [order, MEASURE_NAMES[order]] as const);
  return (
    <>
      <Intro
        controls={
          <Choice label="Measure" title={MEASURE_MEANINGS[by]} value={by} options={measures} onChange={setMeasure} />
        }
      >
        Your files, by their own cost and that of the packages that they pull in.
      </Intro>
      <FigureTable
        label="My code"
        heading="File"
        rows={ownFiles.rows}
        name={(file) => <PathName path={file.title} isFile aside={asideOf(file)} />}
        columns={columns}
        action={(file) => showTogether(file, findings)}
      />
      <MoreRows size={ownFiles.size} what="files" />
    </>
  );
}

export const myCodeSection: FindingsSection = {
  title: 'My code',
  headline(findings) {
    const [first] = findings.ownFiles.rows;
    return first ? `${formatValue(findings.by, together(first, findings))} by ${fileName(first.title)}` : null;
  },
  absence: () => ({ brief: 'No files named', title: 'No span here names a file outside node_modules' }),
  matches: ({ ownFiles }) => ownFiles.size,
  Body: MyCode,
};
