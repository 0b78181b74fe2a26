import { endOf } from '../text/shorten.ts';

/** A name on one line. If it does not fit, it is cut before the end that tells it from similar names. */
export function ClippedName({ name, className = '' }: { name: string; className?: string }) {
  const end = endOf(name);
  if (!end) return <span className={`clipped ${className}`}>{name}</span>;
  return (
    <span className={`clipped-name ${className}`}>
      <span className="clipped">{name.slice(0, -end.length)}</span>
      <span>{end}</span>
    </span>
  );
}
