// A list of the findings, or why it is empty.
import { CircleSlash2, Copy, SearchX } from 'lucide-react';
import type { Findings } from '../../../trace-store/protocol/index.ts';
import { setRange } from '../../state/navigation.ts';
import { copyText } from '../../state/requests.ts';
import { Button, IconButton } from '../../ui/controls/controls.tsx';
import { Placeholder } from '../../ui/controls/placeholder.tsx';
import type { FindingsSection } from './section.tsx';

interface SectionBodyProps {
  section: FindingsSection;
  findings: Findings;
  inRange: boolean;
  /** The search that the findings were asked with. */
  search: string;
}

function Absence({ section, findings, inRange, search }: SectionBodyProps) {
  const isSearched = search !== '' && section.matches !== undefined;
  const { title, text, command } = isSearched
    ? { title: `No row here matches “${search}”`, text: undefined, command: undefined }
    : section.absence(findings);
  return (
    <Placeholder
      icon={isSearched ? SearchX : CircleSlash2}
      title={title}
      text={inRange ? 'Only the marked time range is counted.' : text}
    >
      {inRange && <Button onClick={() => setRange(null)}>Clear the time range</Button>}
      {!inRange && command && (
        <span className="findings-command">
          <code>{command}</code>
          <IconButton icon={Copy} label="Copy the command" onClick={() => copyText(command, 'the command')} />
        </span>
      )}
    </Placeholder>
  );
}

export function SectionBody(props: SectionBodyProps) {
  const { section, findings, search } = props;
  const hasRows = search && section.matches ? section.matches(findings) > 0 : section.headline(findings) !== null;
  if (!hasRows) return <Absence {...props} />;
  return (
    <>
      <h3 className="for-readers">{section.title}</h3>
      <section.Body findings={findings} />
    </>
  );
}
