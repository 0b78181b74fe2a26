import { Copy } from 'lucide-react';
import { useState } from 'react';
import { BUILD_ARGUMENT, formatBytes, formatCount, type NodeDetails } from '../../../trace-store/protocol/index.ts';
import { copyText } from '../../state/requests.ts';
import { IconButton, Section } from '../../ui/controls/controls.tsx';

const SHOWN_AT_A_TIME = 50;
/** Copying gives all of a longer value. */
const LONGEST_SHOWN = 1000;

function shownValue(key: string, value: string): string {
  if (key === BUILD_ARGUMENT.heapGrowth && Number(value) > 0) return formatBytes(Number(value));
  return value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value;
}

export function Arguments({ args }: Pick<NodeDetails, 'args'>) {
  const [shown, setShown] = useState(SHOWN_AT_A_TIME);
  const copyAll = () => copyText(args.map(([key, value]) => `${key}: ${value}`).join('\n'), 'the arguments');
  return (
    <Section
      title="Arguments"
      aside={args.length > 1 && <IconButton icon={Copy} label="Copy all arguments" onClick={copyAll} />}
    >
      <dl className="arguments">
        {args.slice(0, shown).map(([key, value], index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: a key may repeat
          <div key={index}>
            <dt>{key}</dt>
            <dd>
              <span>{shownValue(key, value)}</span>
              <IconButton icon={Copy} label={`Copy the value of ${key}`} onClick={() => copyText(value, 'the value')} />
            </dd>
          </div>
        ))}
      </dl>
      {args.length > shown && (
        <button type="button" className="line-button muted" onClick={() => setShown(shown + 4 * SHOWN_AT_A_TIME)}>
          {formatCount(args.length - shown)} more…
        </button>
      )}
    </Section>
  );
}
