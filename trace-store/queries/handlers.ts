import type { ExplainRequests, FindingsRequests, MemoryRequests, TraceRequests } from '../protocol/index.ts';
import { compareHandlers } from './compare/handlers.ts';
import type { Handlers } from './handler.ts';
import { nextCompatHandlers } from './next-compat/handlers.ts';
import { summary } from './summary.ts';
import { timelineHandlers } from './timeline/handlers.ts';
import { treeHandlers } from './tree-handlers.ts';

/** All but those that need to know a build tool, which `diagnosis/` adds. */
export const HANDLERS: Handlers<Omit<TraceRequests, keyof (ExplainRequests & FindingsRequests & MemoryRequests)>> = {
  summary: { answer: ({ snapshot, growing }) => summary(snapshot, growing) },
  ...treeHandlers,
  ...timelineHandlers,
  ...compareHandlers,
  ...nextCompatHandlers,
};
