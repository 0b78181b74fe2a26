import type { NodeName, Subject } from '../../../trace-store/protocol/index.ts';
import { titleParts } from '../text/shorten.ts';
import { Folders, SpanName } from './span-name.tsx';

/** A group, a module or a package; without a subject, the row that stands for all the others. */
export function RowName({ row: { category, title, subject } }: { row: NodeName & { subject: Subject | null } }) {
  if (!subject) return <span className="clipped muted">{title}</span>;
  if (subject.kind !== 'module' && subject.kind !== 'package')
    return <SpanName category={category} title={title} withCategory={subject.kind !== 'execution'} />;
  // Every module starts with `[project]/`.
  const path = title.replace(/^\[project\]\/(?=.)/, '');
  const parts = subject.kind === 'module' ? titleParts(path) : null;
  return (
    <span className="span-name" title={title} data-copy={path}>
      {parts && <Folders path={parts.action + parts.folders.join('')} />}
      <span className="span-name-end">{parts ? parts.file + parts.suffix : path}</span>
    </span>
  );
}
