import { Copy } from 'lucide-react';
import type { ButtonHTMLAttributes } from 'react';
import { formatCount, type NodeLink } from '../../../trace-store/protocol/index.ts';
import { reveal } from '../../state/navigation.ts';
import { copyText } from '../../state/requests.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { ShareBar, SpanName } from '../../ui/controls/span-name.tsx';
import { tabSeparated } from '../copy/tab-separated.ts';
import { openNodeMenu } from './node-menu.ts';

export interface NodeLine {
  link: NodeLink;
  figures?: string[];
  share?: number;
  /** For a list whose entries all do the same to different files. */
  pathOnly?: boolean;
}

/** A line of a list that selects its node: a name, figures at the right, and a bar under it for `share`. */
export function NodeButton({
  link,
  figures = [],
  share,
  pathOnly,
  ...rest
}: NodeLine & ButtonHTMLAttributes<HTMLButtonElement>) {
  return (
    <button
      type="button"
      className="line-button"
      onClick={() => reveal(link.node)}
      onContextMenu={(event) => openNodeMenu(link.node, event)}
      {...rest}
    >
      {share !== undefined && <ShareBar share={share} />}
      <SpanName category={link.category} title={link.title} pathOnly={pathOnly} />
      {figures.map((figure, column) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: the columns never move
        <span className="figure" key={column}>
          {figure}
        </span>
      ))}
    </button>
  );
}

/** What is copied has to fit into one message to the host. */
export const MOST_COPIED = 2000;

export const restLine = (rest: number): string[][] => (rest > 0 ? [[`…and ${formatCount(rest)} more`]] : []);

/** `count` is the length of the whole list, of which these are the first. */
export function copyLines(lines: NodeLine[], count = lines.length): void {
  const rows = lines.slice(0, MOST_COPIED).map(({ link, figures = [] }) => [link.title, ...figures]);
  copyText(tabSeparated([...rows, ...restLine(count - rows.length)]), 'the list');
}

/** For the heading of a list: what its figures are, and a way to copy it. */
export const ListAside = ({ caption, name, onCopy }: { caption: string; name: string; onCopy(): void }) => (
  <span className="list-aside">
    <span className="clipped">{caption}</span>
    <IconButton icon={Copy} label={`Copy the ${name}`} onClick={onCopy} />
  </span>
);
