// One-off requests made on the user's behalf. A failure is told to the user, not thrown.
import type { AnswerOf, HostMethod, HostRequests, ParamsOf, TraceMethod } from '../../trace-store/protocol/index.ts';
import { activeTab, toast } from './app-state.ts';
import { askHost, askTrace, bridge, messageOf } from './client/connection.ts';

const report = (error: unknown): undefined => void toast(messageOf(error));

export function tellHost<Method extends HostMethod>(method: Method, params: Parameters<HostRequests[Method]>[0]): void {
  askHost(method, params).catch(report);
}

/** Undefined if it failed, or if another trace is on show by the time of the answer. */
export async function askActive<Method extends TraceMethod>(
  method: Method,
  params: ParamsOf<Method>,
): Promise<AnswerOf<Method> | undefined> {
  const before = activeTab();
  if (!before) return undefined;
  const answer = await askTrace(before.id, method, params).catch(report);
  const after = activeTab();
  return after?.id === before.id && after.status.epoch === before.status.epoch ? answer : undefined;
}

export function copyText(text: string, what: string): void {
  const copied = bridge ? askHost('copyText', { text }) : navigator.clipboard.writeText(text);
  copied.then(() => toast(`Copied ${what}`), report);
}
