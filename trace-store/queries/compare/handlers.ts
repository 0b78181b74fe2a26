import type { CompareRequests } from '../../protocol/index.ts';
import type { Handlers } from '../handler.ts';
import { profile } from './profile.ts';

export const compareHandlers: Handlers<CompareRequests> = {
  profile: {
    answer: ({ snapshot }, request) => profile(snapshot, request),
    answerIds: { groups: { subject: 'subject' }, packages: { subject: 'subject' } },
  },
};
