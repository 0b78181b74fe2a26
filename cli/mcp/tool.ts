// How an MCP tool is declared.
import type * as z from 'zod';
import type { HostedTrace } from '../../host/host.ts';

export interface Tool<Input extends z.ZodRawShape = z.ZodRawShape> {
  name: string;
  /** For an agent: what it answers, in which units, and what to ask next. */
  description: string;
  input: Input;
  /** The names of the arguments that choose its traces, which are added to `input`. By default there is one, `trace`. */
  traceArguments?: string[];
  /** It does more than read a trace. */
  runsTheBuild?: boolean;
  /** `traces` has one for each of the `traceArguments`. An object is sent as JSON, and a string as Markdown. */
  answer(input: z.infer<z.ZodObject<Input>>, traces: HostedTrace[]): Promise<object | string>;
}

export const defineTool = <Input extends z.ZodRawShape>(tool: Tool<Input>) => tool as unknown as Tool;
