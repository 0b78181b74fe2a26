import { ArrowDown, ArrowUp } from 'lucide-react';
import type { TableSort } from '../../../trace-store/protocol/index.ts';
import { updateTab } from '../../state/app-state.ts';
import { CopyTableButton } from '../../ui/controls/controls.tsx';
import type { GroupColumn } from './columns.ts';

const NAME = { by: 'name', part: 'self', group: '', heading: 'Name', meaning: 'The group’s name.' } as const;

export function TableHead({ columns, sort }: { columns: GroupColumn[]; sort: TableSort }) {
  return (
    <thead>
      <tr aria-rowindex={1}>
        {[NAME, ...columns].map(({ by, part, group, heading, meaning }) => {
          const sorted = sort.by === by && sort.part === part;
          const descending = sorted ? !sort.descending : by !== 'name';
          const Arrow = sort.descending ? ArrowDown : ArrowUp;
          return (
            <th
              key={by + part}
              scope="col"
              aria-sort={sorted ? (sort.descending ? 'descending' : 'ascending') : undefined}
            >
              <button
                type="button"
                title={meaning}
                onClick={() => updateTab(() => ({ tableSort: { by, part, descending } }))}
              >
                <span className="column-group">{group}</span>{' '}
                <span className="column-heading">
                  {sorted && <Arrow aria-hidden />}
                  {heading}
                </span>
              </button>
              {by === 'name' && <CopyTableButton />}
            </th>
          );
        })}
      </tr>
    </thead>
  );
}
