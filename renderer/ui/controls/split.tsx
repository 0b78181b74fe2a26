import { type ReactNode, useEffect, useState } from 'react';
import { Group, Panel, Separator, usePanelRef } from 'react-resizable-panels';
import { useServices } from './services.ts';

interface SplitProps {
  /** The side pane's name in the settings, and in its handle's label. */
  name: string;
  side: 'top' | 'right' | 'bottom';
  /** The side pane's size in pixels, until the user sets one. It may follow the window's size. */
  size: number;
  least: number;
  pane: ReactNode;
  children: ReactNode;
}

const LEAST_MAIN_SIZE = 120;

/** A main pane, and beside it one whose size the user sets and the settings keep. */
export function Split({ name, side, size, least, pane, children }: SplitProps) {
  const { paneSize, savePaneSize } = useServices();
  const [saved] = useState(() => paneSize(name));
  const panel = usePanelRef();
  useEffect(() => {
    // In the next frame, when the group has measured itself anew.
    const frame = requestAnimationFrame(() => paneSize(name) === undefined && panel.current?.resize(size));
    return () => cancelAnimationFrame(frame);
  }, [paneSize, name, panel, size]);
  const remember = () => savePaneSize(name, Math.round(panel.current?.getSize().inPixels ?? size));
  const parts = [
    <Panel key="main" className="pane" minSize={LEAST_MAIN_SIZE}>
      {children}
    </Panel>,
    <Separator key="handle" className="split-handle" aria-label={`Resize the ${name}`} />,
    <Panel
      key="side"
      className="pane"
      panelRef={panel}
      defaultSize={saved ?? size}
      minSize={least}
      maxSize="70%"
      groupResizeBehavior="preserve-pixel-size"
    >
      {pane}
    </Panel>,
  ];
  return (
    <Group
      className="split"
      orientation={side === 'right' ? 'horizontal' : 'vertical'}
      // Its drag cursor would need a style sheet made at run time, which the content security policy forbids.
      disableCursor
      onLayoutChanged={(_, { isUserInteraction }) => isUserInteraction && requestAnimationFrame(remember)}
    >
      {side === 'top' ? parts.reverse() : parts}
    </Group>
  );
}
