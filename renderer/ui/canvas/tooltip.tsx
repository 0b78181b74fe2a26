import { type ReactNode, useLayoutEffect, useRef } from 'react';
import { createPortal } from 'react-dom';
import type { NodeName } from '../../../trace-store/protocol/index.ts';
import { keepOnScreen } from '../controls/keep-on-screen.ts';
import { Category } from '../controls/span-name.tsx';
import type { Point } from './surface.ts';

const CLEAR_OF_POINTER = 14;

export function Tooltip({ within, point, children }: { within: HTMLElement; point: Point; children: ReactNode }) {
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { left, top } = within.getBoundingClientRect();
    keepOnScreen(ref.current as HTMLElement, left + point.x, top + point.y, CLEAR_OF_POINTER);
  });
  return createPortal(
    <div className="tooltip floating" role="tooltip" ref={ref}>
      {children}
    </div>,
    document.body,
  );
}

/** A tooltip's usual content: a name, figures, and perhaps a hint. */
export function SpanTip(props: NodeName & { figures: [name: string, value: string][]; hint?: string }) {
  return (
    <>
      <div className="tooltip-title">{props.title}</div>
      <Category category={props.category} title={props.title} />
      <dl className="figures">
        {props.figures.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {props.hint && <div className="muted">{props.hint}</div>}
    </>
  );
}
