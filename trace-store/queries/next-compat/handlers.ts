import type { SpanQueryRequests, ViewerRequests } from '../../protocol/index.ts';
import type { Handlers } from '../handler.ts';
import { top } from '../table/group-totals.ts';
import { arrangedTreeOf } from '../tree-handlers.ts';
import { querySpans } from './span-query.ts';
import { viewerDetails } from './viewer/details.ts';
import { viewerLines } from './viewer/lines.ts';

export const nextCompatHandlers: Handlers<SpanQueryRequests & ViewerRequests> = {
  querySpans: { answer: ({ forest }, query) => querySpans(forest, query) },
  top: { answer: ({ forest }, query) => top(forest, query) },
  viewerLines: {
    answer: (context, request) => viewerLines((options) => arrangedTreeOf(context, options), request),
    paramIds: { overrides: { node: 'node' } },
    answerIds: { lines: { id: 'node as text' } },
  },
  viewerDetails: { answer: ({ forest }, { node }) => viewerDetails(forest, node), paramIds: { node: 'node or root' } },
};
