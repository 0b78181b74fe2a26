import { useEffect, useState } from 'react';
import { openFiles } from '../panels/open/open-traces.ts';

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
      void openFiles([...(event.dataTransfer?.files ?? [])]);
    });
    return () => listening.abort();
  }, []);
  return hovering && <div className="drop-zone">Drop to open</div>;
}
