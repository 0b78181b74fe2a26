import type { ExplainRequests } from '../../protocol/index.ts';
import { evidenceIds } from '../findings/handlers.ts';
import type { Handlers } from '../handler.ts';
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
