import { plainPath } from '../../../diagnosis/words/index.ts';
import type { NodeName, Subject } from '../../../trace-store/protocol/index.ts';
import { titleParts } from '../text/shorten.ts';
import { ClippedName } from './clipped-name.tsx';
import { Folders, SpanName } from './span-name.tsx';

interface PathNameProps {
  path: string;
  /** When a file's path does not fit, its folders are cut first. */
  isFile?: boolean;
  /** A short note after the name, in a muted colour. */
  aside?: string;
}

/** The name of anything but a span: a file, a package, a route, a process. */
export function PathName({ path: whole, isFile, aside }: PathNameProps) {
  const path = plainPath(whole);
  const parts = isFile ? titleParts(path) : null;
  return (
    <span className="span-name" title={aside ? `${whole} (${aside})` : whole} data-copy={path}>
      {parts && <Folders path={parts.action + parts.folders.join('')} />}
      <ClippedName className="span-name-end" name={parts ? parts.file + parts.suffix : path} />
      {aside && <span className="span-name-category">{aside}</span>}
    </span>
  );
}

/** A group, a module or a package; without a subject, the row that stands for all the others. */
export function RowName({ row }: { row: NodeName & { subject: Pick<Subject, 'kind'> | null } }) {
  const { category, title, subject } = row;
  if (!subject) return <span className="clipped muted">{title}</span>;
  if (subject.kind === 'group' || subject.kind === 'counter' || subject.kind === 'execution') {
    return <SpanName category={category} title={title} withCategory={subject.kind !== 'execution'} />;
  }
  return <PathName path={title} isFile={subject.kind === 'module'} />;
}
