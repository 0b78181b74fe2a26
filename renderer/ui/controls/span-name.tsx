import type { NodeName } from '../../../trace-store/protocol/index.ts';
import { colourKey, swatchStyle } from '../canvas/category-colour.ts';
import { displayName } from '../text/names.ts';
import { titleParts } from '../text/shorten.ts';
import { ClippedName } from './clipped-name.tsx';

/** A module's copies for the server and the browser differ only in this: ` [app-rsc]`. */
const LAYER = /^ \[[\w-]+\]/;

const Swatch = ({ category, title }: NodeName) => (
  <span className="swatch" style={swatchStyle(colourKey(category, title))} />
);

export const Category = ({ category, title }: NodeName) =>
  category ? (
    <span className="span-name muted">
      <Swatch category={category} title={title} />
      <span className="span-name-end">{category}</span>
    </span>
  ) : null;

export const Folders = ({ path }: { path: string }) => (
  <span className={path.length > 2 ? 'span-name-folders' : 'span-name-folders shortest'}>
    <bdi dir="ltr">{path}</bdi>
  </span>
);

interface SpanNameProps extends NodeName {
  withCategory?: boolean;
  /** For a list whose entries all do the same to different files. */
  pathOnly?: boolean;
}

/** A name on one line. When it does not fit, the category is cut first, then the folders, and the file's name last. */
export function SpanName({ category, title, withCategory, pathOnly }: SpanNameProps) {
  const parts = titleParts(title);
  const suffix = parts?.suffix ?? '';
  const layer = LAYER.exec(suffix)?.[0] ?? '';
  const shown = parts && pathOnly ? title.slice(parts.action.length) : title;
  return (
    <span className="span-name" title={displayName({ category, title })} data-copy={shown}>
      <Swatch category={category} title={title} />
      {parts && !pathOnly && <span className="span-name-action">{parts.action}</span>}
      {parts && <Folders path={parts.folders.join('')} />}
      <ClippedName className="span-name-end" name={parts ? parts.file : title} />
      {layer && (
        <span className="span-name-layer">
          <bdi dir="ltr">{layer}</bdi>
        </span>
      )}
      {suffix !== layer && <span className="span-name-suffix">{suffix.slice(layer.length)}</span>}
      {withCategory && (
        <span className="span-name-category" data-column="Category">
          {category}
        </span>
      )}
    </span>
  );
}

/** Fills `share` of the positioned element around it, behind its text. */
export const ShareBar = ({ share }: { share: number }) => (
  <span className="share-bar" style={{ width: `${Math.min(1, share || 0) * 100}%` }} />
);
