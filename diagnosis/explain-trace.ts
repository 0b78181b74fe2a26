// Explains the build in a trace, and leads from each cause back to its spans.
import type { ExplainRequests } from '../trace-store/protocol/index.ts';
import type { Handlers } from '../trace-store/queries/handler.ts';
import { whyPartial } from '../trace-store/queries/partial.ts';
import { remembered, rememberedInIndex } from '../trace-store/queries/remembered.ts';
import type { MemberTest } from '../trace-store/queries/transforms/span-sets.ts';
import type { StringId } from '../trace-store/store/indexes.ts';
import type { Snapshot } from '../trace-store/store/snapshot/snapshot.ts';
import { explain } from './answer/explain.ts';
import { during, inquiryInto } from './answer/inquiry.ts';
import { markedPartial } from './answer/sentences.ts';
import { keyOf } from './answer/settle.ts';
import { type ChosenSpans, type FoundSpans, findSpans, spansOf } from './model/evidence.ts';
import { evidenceIds } from './model/findings/handlers.ts';
import { readBuild } from './model/read-build.ts';

const inquiryOf = remembered((snapshot: Snapshot) => inquiryInto(readBuild(snapshot).build));

const NOT_LOOKED_FOR: FoundSpans = { evidence: during(null), durationUs: 0, cpuUs: 0 };

/** All the spans that the answer leads to, by their keys. The answer itself may have come from an index. */
const chosenSpansOf = remembered((snapshot: Snapshot) => {
  const inquiry = inquiryOf(snapshot);
  const chosen = new Map<string, ChosenSpans>(inquiry.suspects.map((suspect) => [keyOf(suspect), suspect.kept]));
  explain(inquiry, (key, spans) => {
    chosen.set(key, spans);
    return NOT_LOOKED_FOR;
  });
  return chosen;
});

/** The spans behind a cause or a part of a cost. */
export const causeMemberTest = (snapshot: Snapshot, key: StringId): MemberTest =>
  spansOf(snapshot, chosenSpansOf(snapshot).get(snapshot.store.strings.text(key)) ?? {});

const explanationOf = rememberedInIndex('explanation', (snapshot: Snapshot) =>
  explain(inquiryOf(snapshot), (key, spans) => findSpans(snapshot, key, spans)),
);

export const explainHandlers: Handlers<ExplainRequests> = {
  explain: {
    answer(context) {
      context.makeRoomFor('findings');
      const explanation = explanationOf(context.snapshot);
      const reason = whyPartial(context.snapshot.store, context.growing);
      return reason === null ? explanation : markedPartial(explanation, reason);
    },
    answerIds: {
      phases: evidenceIds,
      causes: { ...evidenceIds, parts: evidenceIds },
      shares: { parts: evidenceIds },
      unexplained: { spans: evidenceIds },
    },
  },
};
