import { Info } from 'lucide-react';
import { useCallback, useLayoutEffect, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { IconButton } from '../controls/controls.tsx';
import { keepOnScreen } from '../controls/keep-on-screen.ts';
import { useDismiss } from '../controls/use-dismiss.ts';

/** Paragraphs, each of which begins with the term that it explains. */
export type ChartNotes = [term: string, rest: string][];

/** A button that says what a chart shows. */
export function ChartHelp({ name, notes }: { name: string; notes: ChartNotes }) {
  const popup = useRef<HTMLDivElement>(null);
  const [anchor, setAnchor] = useState<DOMRect | null>(null);
  const close = useCallback(() => setAnchor(null), []);
  useDismiss(popup, anchor && close);
  useLayoutEffect(() => {
    if (!anchor || !popup.current) return;
    const opener = document.activeElement as HTMLElement | null;
    keepOnScreen(popup.current, anchor.left, anchor.bottom, 2);
    popup.current.focus();
    return () => opener?.focus({ preventScroll: true });
  }, [anchor]);
  const label = `About the ${name} chart`;
  return (
    <>
      <IconButton
        icon={Info}
        className="icon-button chart-help-button"
        label={label}
        aria-haspopup="dialog"
        onClick={({ currentTarget }) => setAnchor(currentTarget.getBoundingClientRect())}
      />
      {anchor &&
        createPortal(
          <div className="chart-help floating" role="dialog" aria-label={label} ref={popup} tabIndex={-1}>
            {notes.map(([term, rest]) => (
              <p key={term}>
                <b>{term}</b> {rest}
              </p>
            ))}
          </div>,
          document.body,
        )}
    </>
  );
}
