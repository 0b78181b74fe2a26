import { X } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { TraceSummary } from '../../trace-store/protocol/index.ts';
import { activeTab, useApp } from '../state/app-state.ts';
import { IconButton } from '../ui/controls/controls.tsx';
import { withModifiers } from '../ui/controls/modifiers.ts';
import { VIEWS, viewsFor } from '../views/list.ts';
import type { KeyLine } from '../views/view.ts';

const GROUPS: Record<string, KeyLine[]> = {
  Move: [
    ['Zoom in, out', 'W', 'S'],
    ['Pan left, right', 'A', 'D'],
    ['Zoom at the pointer', 'Mod+wheel', 'pinch'],
    ['Pan', 'Shift+wheel', 'Shift+drag'],
    ['Fit the selection', 'F'],
    ['Reset zoom and range', '0'],
    ['Back, forward', 'Alt+←', 'Alt+→'],
  ],
  Select: [
    ['Parent, child', '↑', '↓'],
    ['Previous, next', '←', '→'],
    ['Focus on the selection', 'Enter', 'double-click'],
    ['Leave the focus', 'Backspace'],
    ['Copy the name', 'Mod+C'],
    ['Context menu', 'Shift+F10'],
    ['Clear the selection, then the range', 'Esc'],
  ],
  Time: [
    ['Mark a range on a chart', 'drag'],
    ['Move the charts’ cursor', '←', '→'],
    ['Mark from the cursor', 'Shift+←', 'Shift+→'],
    ['Go to the largest rise in memory', 'M'],
    ['Go to the pressure peak', 'P'],
  ],
  Window: [
    ['Search', 'Mod+F', '/'],
    ['Next, previous match', 'N', 'Shift+N'],
    ['Previous, next trace', '[', ']'],
    ['Show or hide the inspector', 'I'],
    ['Open a trace', 'Mod+O'],
    ['Save the view as a picture', 'Mod+Shift+S'],
    ['Export the trace', 'Mod+E'],
  ],
};

function groupsFor(summary: TraceSummary | null | undefined): [title: string, lines: KeyLine[]][] {
  const views = summary ? viewsFor(summary) : VIEWS;
  return [
    ...Object.entries(GROUPS),
    ['Views', views.slice(0, 9).map(({ label }, index) => [label, String(index + 1)])],
    ...views.flatMap(({ label, keys }): [string, KeyLine[]][] => (keys ? [[`In ${label}`, keys]] : [])),
  ];
}

const close = () => useApp.setState({ showsKeys: false });

export function KeysDialog() {
  const open = useApp((app) => app.showsKeys);
  const summary = useApp((app) => (app.showsKeys ? activeTab(app)?.status.summary : null));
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
          {groupsFor(summary).map(([group, lines]) => (
            <section key={group}>
              <h3>{group}</h3>
              <dl>
                {lines.map(([does, ...keys]) => (
                  <div key={does}>
                    <dt>{does}</dt>
                    <dd>
                      {keys.map((key) => (
                        <kbd key={key}>{withModifiers(key)}</kbd>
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
