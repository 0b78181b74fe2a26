import type { FindingsRequests, MemoryRequests } from '../../../trace-store/protocol/index.ts';
import type { Handlers } from '../../../trace-store/queries/handler.ts';
import { memoryHolders } from '../memory/holders.ts';
import { findings } from './findings.ts';

const costs = { rows: { subject: 'subject' } } as const;
export const evidenceIds = { evidence: { subject: 'subject', node: 'node' } } as const;
const peak = { climb: { groups: costs, packages: costs, modules: costs } };

export const findingsHandlers: Handlers<FindingsRequests & MemoryRequests> = {
  memoryHolders: {
    answer(context, request) {
      context.makeRoomFor('findings');
      return memoryHolders(context.snapshot, request);
    },
  },
  findings: {
    answer(context, request) {
      context.makeRoomFor('findings');
      return findings(context.forest, request);
    },
    answerIds: {
      packages: costs,
      modules: costs,
      ownFiles: { rows: { subject: 'subject', together: 'subject', pulledIn: { subject: 'subject' } } },
      peaks: { memory: peak, resident: peak, pressure: peak },
      serialStretches: { node: 'node' },
      executions: costs,
      changes: { rows: { node: 'node', groups: costs, modules: costs } },
      counters: costs,
    },
  },
};
