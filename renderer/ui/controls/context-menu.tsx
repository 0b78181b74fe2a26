import './context-menu.css';
import { Fragment, type KeyboardEvent, useLayoutEffect, useRef } from 'react';
import { create } from 'zustand';
import { keepOnScreen } from './keep-on-screen.ts';
import { useDismiss } from './use-dismiss.ts';

export interface MenuItem {
  label: string;
  act(): void;
  /** The key that does the same. */
  keys?: string;
  /** Has a rule above it. */
  startsGroup?: boolean;
  /** Stands above it, and says what the items from here on act on. */
  heading?: string;
}

interface Menu {
  x: number;
  y: number;
  items: MenuItem[];
  /** For a screen reader; by default "Span". */
  label?: string;
}

const useMenu = create<{ menu: Menu | null }>(() => ({ menu: null }));
export const openMenu = (menu: Menu): void => useMenu.setState({ menu });
const closeMenu = (): void => useMenu.setState({ menu: null });

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const items = [...event.currentTarget.querySelectorAll('button')];
  const at = items.indexOf(document.activeElement as HTMLButtonElement);
  const targets: Record<string, number> = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 };
  if (event.key === 'Tab') closeMenu();
  else if (event.key in targets) items.at(targets[event.key] % items.length)?.focus();
  else return;
  event.preventDefault();
}

export function ContextMenu() {
  const menu = useMenu((state) => state.menu);
  const ref = useRef<HTMLDivElement>(null);
  useDismiss(ref, menu && closeMenu);
  useLayoutEffect(() => {
    if (!menu || !ref.current) return;
    const opener = document.activeElement as HTMLElement | null;
    keepOnScreen(ref.current, menu.x, menu.y, 1);
    ref.current.querySelector('button')?.focus();
    return () => opener?.focus({ preventScroll: true });
  }, [menu]);
  if (!menu) return null;
  return (
    <div className="menu floating" role="menu" aria-label={menu.label ?? 'Span'} ref={ref} onKeyDown={moveFocus}>
      {menu.items.map(({ label, keys, act, startsGroup, heading }) => (
        <Fragment key={label}>
          {heading && <p className="menu-heading starts-group muted">{heading}</p>}
          <button
            type="button"
            role="menuitem"
            className={startsGroup && !heading ? 'starts-group' : undefined}
            onPointerMove={(event) => event.currentTarget.focus()}
            onClick={() => {
              closeMenu();
              act();
            }}
          >
            {label}
            {keys && (
              <span className="menu-keys" aria-hidden>
                {keys}
              </span>
            )}
          </button>
        </Fragment>
      ))}
    </div>
  );
}
