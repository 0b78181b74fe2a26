import type { CompareRequests } from '../../protocol/index.ts';
import type { Handlers } from '../handler.ts';
import { profile } from './profile.ts';

export const compareHandlers: Handlers<CompareRequests> = {
  profile: {
    answer(context, request) {
      context.makeRoomFor('findings');
      return profile(context.snapshot, request);
    },
    answerIds: { groups: { subject: 'subject' }, packages: { subject: 'subject' } },
  },
};
