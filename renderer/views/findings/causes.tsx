import { Copy } from 'lucide-react';
import { Fragment } from 'react';
import { CAUSE_NAMES, claimOf, costOf, reachOf } from '../../../diagnosis/words/index.ts';
import { type Cause, formatBytes } from '../../../trace-store/protocol/index.ts';
import { SourceCode } from '../../panels/source/source-code.tsx';
import { showMemory } from '../../state/memory-state.ts';
import { copyText } from '../../state/requests.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { HELD_AT_A_MOMENT, showHolder } from './cause-memory.ts';
import { CostParts, Figure, linkOfWhole } from './cost-parts.tsx';

/** The file to edit is marked where it stands in the chain, or stands alone if it is in none. */
function Chain({ cause: { chain, edit } }: { cause: Cause }) {
  const files = chain.length > 0 ? chain : edit === null ? [] : [edit];
  if (files.length === 0) return null;
  return (
    <p className="chain">
      {files.map((file, index) => (
        <Fragment key={file}>
          {index > 0 && ' → '}
          <code data-copy={file}>{file === edit ? <mark title="The file to edit">{file}</mark> : file}</code>
        </Fragment>
      ))}
      {edit !== null && (
        <IconButton icon={Copy} label={`Copy the path ${edit}`} onClick={() => copyText(edit, 'the path')} />
      )}
    </p>
  );
}

/** What the build would save is no link, since the Memory view shows only what was held at one moment. */
const MemoryFigure = ({ cause, bytes }: { cause: Cause; bytes: number }) =>
  HELD_AT_A_MOMENT.includes(cause.kind) ? (
    <Figure text={formatBytes(bytes)} show={() => showHolder(cause)} />
  ) : (
    <>
      <span>{formatBytes(bytes)}</span>
      <button type="button" className="figure-link memory-link" onClick={() => showMemory({})}>
        Memory at its peak
      </button>
    </>
  );

function CauseCard({ cause }: { cause: Cause }) {
  const { kind, culprit, summary, advice, wallUs, memoryBytes, parts } = cause;
  const showWhole = linkOfWhole(parts, culprit);
  const reach = reachOf(cause);
  return (
    <li className={kind === 'out-of-memory' ? 'cause fatal' : 'cause'}>
      <div className="cause-figures">
        <h4>{CAUSE_NAMES[kind]}</h4>
        {wallUs > 0 && <Figure text={costOf(cause)} show={showWhole} />}
        {memoryBytes ? <MemoryFigure cause={cause} bytes={memoryBytes} /> : null}
      </div>
      <div className="cause-words">
        <p className="cause-claim">{claimOf(cause)}</p>
        {!showWhole && parts.length > 0 && <CostParts parts={parts} owner={culprit} />}
        <Chain cause={cause} />
        {reach && <p className="muted">{reach}</p>}
        <p>{summary}</p>
        <p>{advice}</p>
        {cause.edit !== null && <SourceCode file={cause.edit} line={cause.line} />}
      </div>
    </li>
  );
}

export const Causes = ({ causes }: { causes: Cause[] }) => (
  <ol className="causes" aria-label="Causes">
    {causes.map((cause) => (
      <CauseCard key={`${cause.kind} ${cause.culprit}`} cause={cause} />
    ))}
  </ol>
);
