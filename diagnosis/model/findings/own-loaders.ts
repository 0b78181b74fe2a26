// The loaders and PostCSS plugins that are the user's own files. They are no modules, since they run on other files.
import { groupedBy, sumOf } from '../../../trace-store/base/lists.ts';
import { BUILD_CATEGORY, type OwnFile } from '../../../trace-store/protocol/index.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import type { Measures } from '../../../trace-store/store/measures/measures.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { isOwnScript } from '../paths.ts';
import { projectFilesOf } from '../project-files.ts';
import { SpanReader } from '../span-reader.ts';

const CATEGORIES: string[] = [BUILD_CATEGORY.loader, BUILD_CATEGORY.postcssPlugin];
const NOTHING = { durationUs: 0, cpuUs: 0, allocations: 0, modules: 0, heaviest: null, subject: null };

/** By group: its spans, and the calls that were sampled in them. */
export const ownLoadersOf = remembered((snapshot: Snapshot) => {
  const reader = new SpanReader(snapshot);
  const runs = reader.where(({ category, name }) => CATEGORIES.includes(category) && isOwnScript(name));
  const byGroup = groupedBy(runs, (run) => snapshot.group(run));
  return new Map(Array.from(byGroup, ([group, own]) => [group, own.flatMap((run) => reader.withCalls(run))]));
});

export function ownLoaderRows(snapshot: Snapshot, measures: Measures): OwnFile[] {
  const rows = Array.from(ownLoadersOf(snapshot), ([id, spans]): OwnFile => {
    const [count, durationUs, cpuUs, allocations] = (['alive', 'duration', 'cpu', 'allocations'] as const).map((name) =>
      sumOf(spans, (span) => measures.column(name).self(span)),
    );
    const { category, title } = snapshot.store.labels.groupName(id);
    const subject = { kind: 'loader', id, detail: 0 } as const;
    return {
      category: '',
      title: projectFilesOf(snapshot).relative(title).replace(/^\.\//, ''),
      ...{ count, durationUs, cpuUs, allocations, subject },
      together: subject,
      importedBy: null,
      runsAs: category === BUILD_CATEGORY.loader ? 'loader' : 'PostCSS plugin',
      pulledIn: NOTHING,
    };
  });
  return rows.filter(({ count }) => count > 0);
}
