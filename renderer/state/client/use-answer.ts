import { useEffect, useId, useLayoutEffect, useMemo, useState } from 'react';
import { create } from 'zustand';
import type { AnswerOf, ParamsOf, TraceMethod } from '../../../trace-store/protocol/index.ts';
import { useApp, useTab } from '../app-state.ts';
import { Channel } from './channel.ts';
import { askTrace } from './connection.ts';

/** The channels for whose answer the user is waiting. */
export const useWaiting = create<{ channels: ReadonlySet<string> }>(() => ({ channels: new Set() }));

function markWaiting(name: string, waiting: boolean): void {
  const channels = new Set(useWaiting.getState().channels);
  if (channels.has(name) === waiting) return;
  if (waiting) channels.add(name);
  else channels.delete(name);
  useWaiting.setState({ channels });
}

export interface Answered<Method extends TraceMethod> {
  /** The latest answer. It stays while the next is on its way, so that drawing never waits. */
  answer: AnswerOf<Method> | null;
  /** What that answer was asked with. */
  asked: ParamsOf<Method> | null;
  error: string | null;
}

const NOTHING = { answer: null, asked: null, error: null };

/** Keeps a question to a trace (the active one unless named) answered as it and the trace change. Null asks nothing. */
export function useAnswer<Method extends TraceMethod>(
  method: Method,
  params: ParamsOf<Method> | null,
  otherTrace?: number,
): Answered<Method> {
  const activeTrace = useTab((tab) => tab.id);
  const trace = otherTrace ?? activeTrace;
  const revision = useApp((app) => app.tabs.find((tab) => tab.id === trace)?.status.revision);
  const loading = useApp((app) => app.tabs.find((tab) => tab.id === trace)?.status.phase === 'loading');
  const name = method + useId();
  const [answered, setAnswered] = useState<Answered<Method>>(NOTHING);
  const channel = useMemo(
    () =>
      new Channel<ParamsOf<Method>, AnswerOf<Method>>({
        send: (question) => askTrace(trace, method, question, name),
        onAnswer: (answer, asked) => setAnswered({ answer, asked, error: null }),
        onError: (error) => setAnswered({ ...NOTHING, error }),
        onWaiting: (waiting) => markWaiting(name, waiting),
      }),
    [trace, method, name],
  );
  useEffect(() => () => channel.stop(), [channel]);

  const question = JSON.stringify(params);
  // biome-ignore lint/correctness/useExhaustiveDependencies: `question` stands for `params`, by value
  useLayoutEffect(() => {
    if (params) return channel.ask(params);
    channel.stop();
    setAnswered(NOTHING);
  }, [channel, question]);

  const [firstRevision] = useState(revision);
  useEffect(() => {
    if (revision !== firstRevision) channel.refresh(loading);
  }, [channel, revision, firstRevision, loading]);

  return params ? answered : NOTHING;
}
