import { X } from 'lucide-react';
import { useEffect, useRef } from 'react';
import { useApp } from '../state/app-state.ts';
import { IconButton } from '../ui/controls/controls.tsx';
import { ON_MAC } from './keys.ts';

const MOD = ON_MAC ? '⌘' : 'Ctrl';
const ALT = ON_MAC ? '⌥' : 'Alt';

const GROUPS: Record<string, [does: string, ...keys: string[]][]> = {
  Move: [
    ['Zoom in, out', 'W', 'S'],
    ['Pan left, right', 'A', 'D'],
    ['Zoom at the pointer', `${MOD}+wheel`, 'pinch'],
    ['Pan', 'Shift+wheel', 'Shift+drag'],
    ['Fit the selection', 'F'],
    ['Reset zoom and range', '0'],
    ['Back, forward', `${ALT}+←`, `${ALT}+→`],
  ],
  Select: [
    ['Parent, child', '↑', '↓'],
    ['Previous, next', '←', '→'],
    ['Focus on the selection', 'Enter', 'double-click'],
    ['Leave the focus', 'Backspace'],
    ['Copy the name', `${MOD}+C`],
    ['Context menu', 'Shift+F10'],
    ['Clear the selection, then the range', 'Esc'],
  ],
  Time: [
    ['Mark a range on a chart', 'drag'],
    ['Move the charts’ cursor', '←', '→'],
    ['Mark from the cursor', 'Shift+←', 'Shift+→'],
    ['Go to the memory peak', 'M'],
    ['Go to the pressure peak', 'P'],
  ],
  Window: [
    ['Search', `${MOD}+F`, '/'],
    ['Next, previous match', 'N', 'Shift+N'],
    ['Choose a view', '1', '2', '3', '…'],
    ['Previous, next trace', '[', ']'],
    ['Save the view as a picture', `${MOD}+Shift+S`],
  ],
};

const close = () => useApp.setState({ showsKeys: false });

export function KeysDialog() {
  const open = useApp((app) => app.showsKeys);
  const ref = useRef<HTMLDialogElement>(null);
  useEffect(() => (open ? ref.current?.showModal() : ref.current?.close()), [open]);
  return (
    <dialog
      className="keys floating"
      aria-label="Keys"
      ref={ref}
      onClose={close}
      onClick={(event) => event.target === ref.current && close()}
      onKeyDown={(event) => event.key === '?' && close()}
    >
      {open && (
        <div className="keys-page">
          <header>
            <h2>Keys</h2>
            <IconButton icon={X} label="Close" onClick={close} />
          </header>
          {Object.entries(GROUPS).map(([group, lines]) => (
            <section key={group}>
              <h3>{group}</h3>
              <dl>
                {lines.map(([does, ...keys]) => (
                  <div key={does}>
                    <dt>{does}</dt>
                    <dd>
                      {keys.map((key) => (
                        <kbd key={key}>{key}</kbd>
                      ))}
                    </dd>
                  </div>
                ))}
              </dl>
            </section>
          ))}
        </div>
      )}
    </dialog>
  );
}
