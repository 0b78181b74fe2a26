import { useEffect, useState } from 'react';
import { toast } from '../state/app-state.ts';
import { bridge } from '../state/client/connection.ts';
import { tellHost } from '../state/requests.ts';

const BROWSER_LIMIT = 'A browser cannot open a dropped file. Name it on the command line: spanscope serve FILE';

/** Takes files dropped anywhere in the window. */
export function DropZone() {
  const [hovering, setHovering] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const onFiles = (type: 'dragover' | 'dragleave' | 'drop', act: (event: DragEvent) => void) =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          act(event);
        },
        { signal: listening.signal },
      );
    onFiles('dragover', () => setHovering(true));
    onFiles('dragleave', (event) => setHovering(event.relatedTarget !== null));
    onFiles('drop', (event) => {
      setHovering(false);
      if (!bridge) return toast(BROWSER_LIMIT);
      for (const file of event.dataTransfer?.files ?? []) {
        const path = bridge.pathOf(file);
        if (path) tellHost('openPath', { path });
        else toast(`${file.name} is not a file on this computer. Save it first, then open it.`);
      }
    });
    return () => listening.abort();
  }, []);
  return hovering && <div className="drop-zone">{bridge ? 'Drop to open' : BROWSER_LIMIT}</div>;
}
