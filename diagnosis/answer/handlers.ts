import type { ExplainRequests } from '../../trace-store/protocol/index.ts';
import type { Handlers } from '../../trace-store/queries/handler.ts';
import { evidenceIds } from '../model/findings/handlers.ts';
import { explain } from './explain.ts';

export const explainHandlers: Handlers<ExplainRequests> = {
  explain: {
    answer(context) {
      context.makeRoomFor('findings');
      return explain(context.snapshot);
    },
    answerIds: {
      phases: evidenceIds,
      causes: evidenceIds,
      shares: evidenceIds,
      unexplained: { spans: evidenceIds },
      rises: { keepers: evidenceIds },
    },
  },
};
