// Joins the diagnosis to the trace store.
import type { Subject } from '../trace-store/protocol/index.ts';
import { HANDLERS } from '../trace-store/queries/handlers.ts';
import { Queries } from '../trace-store/queries/queries.ts';
import { causeMemberTest, explainHandlers } from './explain-trace.ts';
import type { Build } from './model/build.ts';
import { findingsHandlers } from './model/findings/handlers.ts';
import { readBuild } from './model/read-build.ts';
import { buildMemberTest } from './model/subjects.ts';

/** Answers all that the trace store does, and the questions about a build too. */
export class BuildQueries extends Queries {
  protected override readonly handlers = { ...HANDLERS, ...findingsHandlers, ...explainHandlers };

  get build(): Build {
    return readBuild(this.snapshot).build;
  }

  protected override memberTest(subject: Subject) {
    if (subject.kind === 'cause') return causeMemberTest(this.snapshot, subject.id);
    return buildMemberTest(this.snapshot, subject) ?? super.memberTest(subject);
  }
}
