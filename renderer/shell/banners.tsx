import { Info, TriangleAlert, X } from 'lucide-react';
import { activeTab, updateTab, useApp } from '../state/app-state.ts';
import type { Tab } from '../state/tab.ts';
import { IconButton } from '../ui/controls/controls.tsx';

interface Message {
  key: string;
  text: string;
  warns: boolean;
}

/** Warnings wait for the end of the first pass, since what is missing halfway may yet come. */
export function messagesOf({ status: { phase, notice, summary } }: Tab): Message[] {
  if (phase === 'failed') return [];
  const warnings = phase === 'loading' ? [] : (summary?.warnings ?? []);
  return [
    ...(notice ? [{ key: notice, text: notice, warns: phase === 'stopped' }] : []),
    ...warnings.map(({ kind, message }) => ({ key: kind, text: message, warns: true })),
  ];
}

const Banner = ({ text, warns, onDismiss }: { text: string; warns: boolean; onDismiss(): void }) => (
  <div className={warns ? 'banner warns' : 'banner'}>
    {warns ? <TriangleAlert aria-hidden /> : <Info aria-hidden />}
    <p>{text}</p>
    <IconButton icon={X} label="Dismiss" onClick={onDismiss} />
  </div>
);

export function Banners() {
  const notice = useApp((app) => app.notice);
  const tab = useApp(activeTab);
  const messages = tab ? messagesOf(tab).filter(({ key }) => !tab.dismissed.includes(key)) : [];
  return (
    <div className="banners" role="status" aria-label="Warnings and notices">
      {notice && <Banner text={notice} warns onDismiss={() => useApp.setState({ notice: null })} />}
      {messages.map(({ key, text, warns }) => (
        <Banner
          key={key}
          text={text}
          warns={warns}
          onDismiss={() => updateTab(({ dismissed }) => ({ dismissed: [...dismissed, key] }))}
        />
      ))}
    </div>
  );
}
