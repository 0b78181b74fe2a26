import {
  CircleAlert,
  Download,
  ImageDown,
  Keyboard,
  Link,
  LoaderCircle,
  PanelRightClose,
  PanelRightOpen,
  Plus,
  Radio,
  X,
} from 'lucide-react';
import { useEffect, useRef } from 'react';
import { chooseTraces, useUpload } from '../panels/open/open-traces.ts';
import { useApp } from '../state/app-state.ts';
import { tellHost } from '../state/requests.ts';
import type { Tab } from '../state/tab.ts';
import { ClippedName } from '../ui/controls/clipped-name.tsx';
import { IconButton } from '../ui/controls/controls.tsx';
import { withModifiers } from '../ui/controls/modifiers.ts';
import { useWindowSize } from '../ui/controls/use-window-size.ts';
import { viewById } from '../views/list.ts';
import type { View } from '../views/view.ts';
import { runCommand } from './commands.ts';
import { copyLink } from './keeping/keeping.ts';
import { ReadingStatus } from './reading-status.tsx';

/** Every project's trace has the same name, so tabs that share one also show the nearest folder that differs. */
function folderThatDiffers(tab: Tab, tabs: Tab[]): string | undefined {
  const foldersOf = ({ status }: Tab) => status.file.split(/[\\/]/).reverse().slice(1);
  const others = tabs.filter((other) => other !== tab && other.name === tab.name).map(foldersOf);
  return foldersOf(tab).find((folder, depth) => others.some((other) => other[depth] !== folder));
}

function TraceTab({ tab, folder, active }: { tab: Tab; folder?: string; active: boolean }) {
  const { id, name, status } = tab;
  const ref = useRef<HTMLDivElement>(null);
  const { width } = useWindowSize();
  // biome-ignore lint/correctness/useExhaustiveDependencies: a narrower window may have pushed it out of sight
  useEffect(() => {
    if (active) ref.current?.scrollIntoView({ inline: 'nearest' });
  }, [active, width]);
  const close = () => tellHost('close', { trace: id });
  return (
    <div className="tab" ref={ref}>
      <button
        type="button"
        title={status.file}
        aria-current={active}
        onClick={() => useApp.setState({ active: id })}
        onAuxClick={(event) => event.button === 1 && close()}
      >
        {status.phase === 'loading' && <LoaderCircle className="spinning" aria-hidden />}
        {status.phase === 'failed' && <CircleAlert className="failed" aria-hidden />}
        {status.phase === 'ready' && status.live && <Radio className="growing" aria-hidden />}
        <ClippedName name={name} />
        {folder && <span className="clipped muted">{folder}</span>}
      </button>
      <IconButton icon={X} label={`Close ${name}`} onClick={close} />
    </div>
  );
}

function Uploading() {
  const upload = useUpload();
  if (!upload) return null;
  return (
    <div className="tab uploading">
      <span>
        <span className="clipped">{upload.name}</span>
        <progress aria-label={`Sending ${upload.name}`} value={upload.share} />
      </span>
      <IconButton icon={X} label={`Stop sending ${upload.name}`} onClick={upload.cancel} />
    </div>
  );
}

function TraceButtons({ view }: { view: View }) {
  const showsInspector = useApp((app) => app.showsInspector);
  const inBrowser = useApp((app) => app.host?.kind === 'browser');
  return (
    <>
      {inBrowser && <IconButton icon={Link} label="Copy a link to this view" onClick={copyLink} />}
      <IconButton
        icon={ImageDown}
        label="Save a picture"
        keys={withModifiers('Mod+Shift+S')}
        onClick={() => runCommand('save-picture')}
      />
      <IconButton
        icon={Download}
        label="Export the trace"
        keys={withModifiers('Mod+E')}
        onClick={() => runCommand('export')}
      />
      <IconButton
        icon={showsInspector ? PanelRightClose : PanelRightOpen}
        label={showsInspector ? 'Hide the inspector' : 'Show the inspector'}
        keys="I"
        disabled={view.without?.includes('inspector')}
        onClick={() => runCommand('toggle-inspector')}
      />
    </>
  );
}

export function TabBar() {
  const tabs = useApp((app) => app.tabs);
  const active = useApp((app) => app.active);
  const connected = useApp((app) => app.host !== null && !app.disconnected);
  const shown = tabs.find((tab) => tab.id === active);
  return (
    <header className="tab-bar">
      <nav className="tabs" aria-label="Open traces">
        {tabs.map((tab) => (
          <TraceTab key={tab.id} tab={tab} folder={folderThatDiffers(tab, tabs)} active={tab === shown} />
        ))}
        <Uploading />
      </nav>
      {connected && (
        <IconButton icon={Plus} label="Open a trace" keys={withModifiers('Mod+O')} onClick={chooseTraces} />
      )}
      <span className="spacer" />
      {shown && <ReadingStatus tab={shown} />}
      {connected && shown?.status.summary && <TraceButtons view={viewById(shown.place.view, shown.status.summary)} />}
      <IconButton icon={Keyboard} label="Keys" keys="?" onClick={() => useApp.setState({ showsKeys: true })} />
    </header>
  );
}
