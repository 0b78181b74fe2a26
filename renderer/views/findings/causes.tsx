import { Copy } from 'lucide-react';
import { Fragment } from 'react';
import { CAUSE_NAMES, claimOf, costOf, reachOf } from '../../../diagnosis/words/index.ts';
import { type Cause, formatBytes } from '../../../trace-store/protocol/index.ts';
import { SourceCode } from '../../panels/source/source-code.tsx';
import { copyText } from '../../state/requests.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { CostParts, Figure, linkOfWhole } from './cost-parts.tsx';
import { linkTo } from './evidence.ts';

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

function CauseCard({ cause }: { cause: Cause }) {
  const { kind, culprit, summary, advice, wallUs, memoryBytes, parts, evidence } = cause;
  const showWhole = linkOfWhole(parts, culprit);
  const reach = reachOf(cause);
  return (
    <li className={kind === 'out-of-memory' ? 'cause fatal' : 'cause'}>
      <div className="cause-figures">
        <h4>{CAUSE_NAMES[kind]}</h4>
        {wallUs > 0 && <Figure text={costOf(cause)} show={showWhole} />}
        {memoryBytes ? <Figure text={formatBytes(memoryBytes)} show={linkTo(evidence, culprit, 'memory')} /> : null}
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
