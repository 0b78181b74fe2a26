// Explains the build in a trace, and leads from each cause back to its spans.
import { largest } from '../trace-store/base/lists.ts';
import type { Evidence, ExplainRequests } from '../trace-store/protocol/index.ts';
import type { Handlers } from '../trace-store/queries/handler.ts';
import { whyPartial } from '../trace-store/queries/partial.ts';
import { remembered, rememberedInIndex } from '../trace-store/queries/remembered.ts';
import type { MemberTest } from '../trace-store/queries/transforms/span-sets.ts';
import type { StringId } from '../trace-store/store/indexes.ts';
import type { Snapshot } from '../trace-store/store/snapshot/snapshot.ts';
import { explain } from './answer/explain.ts';
import { inquiryInto } from './answer/inquiry.ts';
import { markedPartial } from './answer/sentences.ts';
import { keyOf, type SettledSuspect } from './answer/settle.ts';
import { rangeOfModules, spansOf } from './model/evidence.ts';
import { evidenceIds } from './model/findings/handlers.ts';
import { readBuild } from './model/read-build.ts';
import { hullOf, lengthUs } from './periods.ts';

const inquiryOf = remembered((snapshot: Snapshot) => inquiryInto(readBuild(snapshot).build));

function locate(snapshot: Snapshot, suspect: SettledSuspect): Evidence {
  const { modules, work, code } = suspect.kept;
  return {
    subject: { kind: 'cause', id: snapshot.store.strings.intern(keyOf(suspect)), detail: 0 },
    node: largest(work, lengthUs)?.node ?? null,
    range: hullOf([...work, ...code]) ?? rangeOfModules(snapshot, modules),
  };
}

/** The spans behind a cause. Its key goes on naming them while the trace grows. */
export function causeMemberTest(snapshot: Snapshot, key: StringId): MemberTest {
  const wanted = snapshot.store.strings.text(key);
  const {
    modules = [],
    work = [],
    code = [],
  } = inquiryOf(snapshot).suspects.find((one) => keyOf(one) === wanted)?.kept ?? {};
  return spansOf(snapshot, modules, work, code);
}

const explanationOf = rememberedInIndex('explanation', (snapshot: Snapshot) =>
  explain(inquiryOf(snapshot), (suspect) => locate(snapshot, suspect)),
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
      causes: evidenceIds,
      shares: evidenceIds,
      unexplained: { spans: evidenceIds },
      rises: { keepers: evidenceIds },
    },
  },
};
