import { BUNDLING, type Cost, type CostList, type Findings, NO_MODULE } from '../../../trace-store/protocol/index.ts';
import { setMeasure } from '../../state/navigation.ts';
import { useViewState } from '../../state/view-state.ts';
import { Choice } from '../../ui/controls/controls.tsx';
import { formatValue } from '../../ui/text/names.ts';
import { amountOf } from './amounts.ts';
import { CostTable } from './cost-table.tsx';
import { type FindingsSection, fileName, Intro, MoreRows } from './section.tsx';
import { findingsState } from './state.ts';

export const largestNamed = ({ rows }: CostList) =>
  rows.find(({ title, subject }) => subject && title !== NO_MODULE && title !== BUNDLING);
const formatAmount = (row: Cost, { by }: Findings) => formatValue(by, amountOf(row, by));

const absence = () => ({
  brief: 'No modules named',
  title: 'No span here names a module',
  text: 'Packages and modules come from the names of files in a trace.',
});

function Packages({ findings }: { findings: Findings }) {
  const { packages, by } = findings;
  return (
    <>
      <Intro>The cost of each npm package: the work done on all of its modules.</Intro>
      <CostTable findings={findings} label="Packages" heading="Package" list={packages} by={by} onOrder={setMeasure} />
      <MoreRows size={packages.size} what="packages" />
    </>
  );
}

function Modules({ findings }: { findings: Findings }) {
  const { modulesOf } = useViewState(findingsState);
  const { packages, modules, by } = findings;
  const names = packages.rows.filter(({ subject }) => subject).map(({ title }) => title);
  const options = [...new Set(['', ...names, modulesOf])]
    .filter((name) => name !== NO_MODULE)
    .map((name) => [name, name || 'All packages'] as const);
  const choose = (name: string) => findingsState.change({ modulesOf: name });
  return (
    <>
      <Intro controls={<Choice label="Package" value={modulesOf} options={options} onChange={choose} />}>
        The cost of each file, with its server and client versions added together.
      </Intro>
      <CostTable findings={findings} label="Modules" heading="Module" list={modules} by={by} onOrder={setMeasure} />
      <MoreRows size={modules.size} what="modules" />
    </>
  );
}

export const packagesSection: FindingsSection = {
  title: 'Packages',
  headline(findings) {
    const largest = largestNamed(findings.packages);
    return largest ? `${formatAmount(largest, findings)} in ${largest.title}` : null;
  },
  absence,
  matches: ({ packages }) => packages.size,
  Body: Packages,
};

export const modulesSection: FindingsSection = {
  title: 'Modules',
  headline(findings) {
    const { packages, modules } = findings;
    const largest = largestNamed(modules);
    if (!largest) return largestNamed(packages) ? 'No files' : null;
    return `${formatAmount(largest, findings)} in ${fileName(largest.title)}`;
  },
  absence,
  matches: ({ modules }) => modules.size,
  Body: Modules,
};
