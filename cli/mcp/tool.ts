// What every MCP tool shares: how it is declared, the note on a partial answer, and the bound on an answer's size.

import { setTimeout as sleep } from 'node:timers/promises';
import type { CallToolResult } from '@modelcontextprotocol/server';
import type * as z from 'zod';
import type { HostedTrace } from '../../host/host.ts';
import { LIMITS } from '../../host/limits.ts';
import { formatBytes, messageOf, TraceError, type TraceStatus } from '../../trace-store/index.ts';

/** A script that starts the server and asks at once gets a whole answer about any trace that loads this fast. */
const PATIENCE_MS = 2000;

export interface Tool<Input extends z.ZodRawShape = z.ZodRawShape> {
  name: string;
  /** For an agent: what it answers, in which units, and what to ask next. */
  description: string;
  input: Input;
  /** `traces` are the files on the command line, in order. An object is sent as JSON, a string as Markdown. */
  answer(input: z.infer<z.ZodObject<Input>>, traces: HostedTrace[]): Promise<object | string>;
}

export const defineTool = <Input extends z.ZodRawShape>(tool: Tool<Input>) => tool as unknown as Tool;

export async function waitBrieflyForLoad(traces: HostedTrace[]): Promise<void> {
  const patience = new AbortController();
  const loaded = Promise.all(traces.map(({ session }) => session.loaded()));
  await Promise.race([loaded, sleep(PATIENCE_MS, 0, { ref: false, signal: patience.signal })]);
  patience.abort();
}

export async function callTool(
  tool: Tool,
  input: Record<string, unknown>,
  traces: HostedTrace[],
): Promise<CallToolResult> {
  try {
    // Before asking: a trace that finishes loading meanwhile may still have given a partial answer.
    const note = traces.map(({ session }) => partialNote(session.status)).find(Boolean);
    const text = withNote(await tool.answer(input, traces), note);
    if (text.length > LIMITS.answerCharacters) {
      throw new TraceError(`The answer would have ${formatBytes(text.length)}. Ask for fewer rows or levels.`);
    }
    return { content: [{ type: 'text', text }] };
  } catch (error) {
    return { content: [{ type: 'text', text: messageOf(error) }], isError: true };
  }
}

function partialNote({ phase, bytesRead, bytesTotal, notice, summary }: TraceStatus): string | undefined {
  const read = `${formatBytes(bytesRead)}${bytesTotal === null ? '' : ` of ${formatBytes(bytesTotal)}`} read`;
  if (phase === 'loading') return `The trace is still loading (${read}), so this answer is partial. Ask again shortly.`;
  if (phase !== 'stopped') return undefined;
  const reason = summary?.warnings.find(({ kind }) => kind === 'out-of-memory')?.message ?? notice ?? '';
  return `Reading stopped early (${read}), so this answer is partial. ${reason}`.trim();
}

/** In the one text, since `next internal query-trace` prints only the first. */
function withNote(answer: object | string, note: string | undefined): string {
  if (typeof answer === 'string') return note ? `> ${note}\n\n${answer}` : answer;
  return JSON.stringify(note ? { partial: true, note, ...answer } : answer);
}
