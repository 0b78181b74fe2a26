import { type MenuCommand, NO_NODE } from '../../trace-store/protocol/index.ts';
import { copyNameAt } from '../panels/copy/copy.ts';
import { copyName, inspectNode } from '../panels/inspector/node-menu.ts';
import { chooseTraces } from '../panels/open/open-traces.ts';
import { pressTransformKey } from '../panels/transforms/steps.ts';
import { activeTab, toast } from '../state/app-state.ts';
import { bridge } from '../state/client/connection.ts';
import { clearSelectionOrRange, showView } from '../state/navigation.ts';
import type { Tab } from '../state/tab.ts';
import { panBy, zoomBy } from '../ui/canvas/axis.ts';
import { axisForKeys, surfaceForKeys } from '../ui/canvas/surface.ts';
import { viewById, viewsFor } from '../views/list.ts';
import { runCommand } from './commands.ts';

/** These work wherever the focus is. `mod` is Cmd on a Mac and Ctrl elsewhere. */
const CHORDS: Record<string, MenuCommand> = {
  'mod+f': 'find',
  'mod+g': 'find-next',
  'mod+shift+g': 'find-previous',
  'mod+[': 'back',
  'mod+]': 'forward',
  'mod+e': 'export',
  'mod+shift+s': 'save-picture',
};

/** These do nothing while the user types in a text field. */
const KEYS: Record<string, MenuCommand> = {
  'alt+arrowleft': 'back',
  'alt+arrowright': 'forward',
  '/': 'find',
  '?': 'show-keys',
  '0': 'reset-zoom',
  i: 'toggle-inspector',
  m: 'zoom-to-memory-peak',
  p: 'zoom-to-pressure-peak',
  n: 'find-next',
  'shift+n': 'find-previous',
  '[': 'previous-tab',
  ']': 'next-tab',
};

/** By physical key, so that W, A, S and D are in the same place on every keyboard layout. */
const MOVES: Record<string, { zoom: number; pan: number }> = {
  KeyW: { zoom: -1, pan: 0 },
  KeyS: { zoom: 1, pan: 0 },
  KeyA: { zoom: 0, pan: -1 },
  KeyD: { zoom: 0, pan: 1 },
};
/** A tap moves the view as far as holding the key for this long. After this time the key counts as held. */
const TAP_MS = 140;
const DOUBLINGS_A_SECOND = 3.5;
const WIDTHS_A_SECOND = 1.1;
const held = new Map<string, object>();

function move(code: string, milliseconds: number): void {
  const target = axisForKeys();
  const { zoom, pan } = MOVES[code];
  if (target && zoom) zoomBy(target.axis, 2 ** ((zoom * DOUBLINGS_A_SECOND * milliseconds) / 1e3), target.fraction);
  if (target && pan) panBy(target.axis, (pan * WIDTHS_A_SECOND * milliseconds) / 1e3);
}

function hold(code: string): void {
  if (held.has(code)) return;
  const press = {};
  held.set(code, press);
  move(code, TAP_MS);
  let movedUntil = performance.now() + TAP_MS;
  requestAnimationFrame(function frame(now) {
    if (held.get(code) !== press) return;
    if (now > movedUntil) move(code, Math.min(now - movedUntil, TAP_MS));
    movedUntil = Math.max(movedUntil, now);
    requestAnimationFrame(frame);
  });
}

function chordOf(event: KeyboardEvent): string {
  // Shift is part of how a sign such as `?` is typed, so it only counts with letters.
  const shift = event.shiftKey && /^[a-z]$/i.test(event.key);
  // AltGr also helps to type a character, though Windows reports it as Ctrl and Alt.
  if (event.getModifierState('AltGraph')) return event.key.toLowerCase();
  const parts = [(event.ctrlKey || event.metaKey) && 'mod', event.altKey && 'alt', shift && 'shift'];
  return [...parts.filter(Boolean), event.key.toLowerCase()].join('+');
}

/** The name that has the keyboard's focus, else the selection's where the view shows it, else the one pointed at. */
function copy({ place, status: { summary } }: Tab): void {
  if (copyNameAt(document.querySelector(':focus-visible'))) return;
  if (summary && place.selected !== NO_NODE && !viewById(place.view, summary).without?.includes('inspector')) {
    void inspectNode(place.selected).then((details) => details && copyName(details));
  } else if (!copyNameAt([...document.querySelectorAll(':hover')].at(-1) ?? null)) {
    toast('Select or point at a name to copy it.');
  }
}

/** Returns whether the key was used. */
function press(event: KeyboardEvent): boolean {
  const target = event.target as HTMLElement;
  // The focus falls out of a dialog when its button is disabled, and the keys are still the dialog's.
  if (target.closest('dialog, [role="menu"]') || document.querySelector('dialog:modal')) return false;
  const chord = chordOf(event);
  const typing = target.matches('input:not([type="checkbox"], [type="radio"]), textarea');
  const command = CHORDS[chord] ?? (typing ? undefined : KEYS[chord]);
  const tab = activeTab();
  const view = /^[1-9]$/.test(chord) && tab?.status.summary && viewsFor(tab.status.summary)[Number(chord) - 1];
  // Leave a focused control the keys that operate it.
  const isOwn = target.matches(event.key === 'Enter' ? 'button, select, summary' : 'select, input, [role="separator"]');

  if (command) runCommand(command);
  // The desktop app's menu has this key.
  else if (chord === 'mod+o' && !bridge) void chooseTraces();
  else if (typing || !tab) return false;
  else if (chord === 'mod+c' && getSelection()?.isCollapsed) copy(tab);
  else if (event.ctrlKey || event.metaKey || event.altKey) return false;
  else if (view) showView(view.id);
  else if (event.code in MOVES) hold(event.code);
  else if (event.key === 'Escape') clearSelectionOrRange();
  else if (!target.matches('select') && pressTransformKey(event.key)) return true;
  else if (isOwn && chord !== 'f') return false;
  else return surfaceForKeys()?.onKey?.(event) ?? false;
  return true;
}

export function listenToKeys(): void {
  addEventListener('keydown', (event) => {
    if (!event.defaultPrevented && !event.isComposing && press(event)) event.preventDefault();
  });
  addEventListener('keyup', (event) => (event.key === 'Meta' ? held.clear() : held.delete(event.code)));
  addEventListener('blur', () => held.clear());
  addEventListener('mouseup', (event) => {
    if (event.button !== 3 && event.button !== 4) return;
    event.preventDefault();
    runCommand(event.button === 3 ? 'back' : 'forward');
  });
}
