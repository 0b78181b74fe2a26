import type { TraceRequests } from '../protocol/index.ts';
import { compareHandlers } from './compare/handlers.ts';
import { explainHandlers } from './explain/handlers.ts';
import { findingsHandlers } from './findings/handlers.ts';
import type { Handlers } from './handler.ts';
import { nextCompatHandlers } from './next-compat/handlers.ts';
import { summary } from './summary.ts';
import { timelineHandlers } from './timeline/handlers.ts';
import { treeHandlers } from './tree-handlers.ts';

export const HANDLERS: Handlers<TraceRequests> = {
  summary: { answer: ({ snapshot, growing }) => summary(snapshot, growing) },
  ...treeHandlers,
  ...timelineHandlers,
  ...findingsHandlers,
  ...explainHandlers,
  ...compareHandlers,
  ...nextCompatHandlers,
};
