// Some lines of one of the project's files, each with its time and memory, once the user has agreed to show them.
import './source-code.css';
import { Code, EyeOff, SquarePen } from 'lucide-react';
import { useEffect, useState } from 'react';
import {
  formatBytes,
  formatDuration,
  type RecordedCode,
  type SourceLines,
} from '../../../trace-store/protocol/index.ts';
import { useApp, useTab } from '../../state/app-state.ts';
import { askHost, messageOf } from '../../state/client/connection.ts';
import { tellHost } from '../../state/requests.ts';
import { Button, IconButton } from '../../ui/controls/controls.tsx';
import { type LineCost, lineCostsOf } from './line-costs.ts';

const LINES = { before: 2, after: 7, more: 30, most: 900, costliest: 5 };

const COLUMNS: { key: keyof LineCost; heading: string; meaning: string; format(amount: number): string }[] = [
  {
    key: 'runningUs',
    heading: 'Ran',
    meaning: 'The function that begins on this line, with the packages that it called, in all processes together.',
    format: formatDuration,
  },
  {
    key: 'waitingUs',
    heading: 'Waited',
    meaning: 'The longest wait for a request, a timer or a program that was started here.',
    format: formatDuration,
  },
  {
    key: 'liveBytes',
    heading: 'Held',
    meaning:
      'Memory that the function on this line had allocated and that was still in use: at its most, or at the moment that the Memory view shows.',
    format: formatBytes,
  },
];

interface SourceCodeProps {
  /** From the project's folder. */
  file: string;
  /** Null for the line that cost most, or else the top of the file. */
  line: number | null;
  /** What the lines held at one moment, in place of the most that each ever held. */
  held?: Map<number | null, number>;
}

/** It is read again when the window gets the focus back, since the user may come from their editor. */
function useSource(trace: number, file: string, lines: number[]): SourceLines | string | null {
  const [source, setSource] = useState<SourceLines | string | null>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: `lines` counts by its value
  useEffect(() => {
    let isWanted = true;
    const read = async () => {
      const answer = await askHost('readSource', { trace, file, lines }).catch(messageOf);
      if (isWanted) setSource(answer);
    };
    void read();
    addEventListener('focus', read);
    return () => {
      isWanted = false;
      removeEventListener('focus', read);
    };
  }, [trace, file, lines.join()]);
  return source;
}

/** Ten megabytes weigh as much as a tenth of a second. */
const weightOf = ({ runningUs, waitingUs, liveBytes }: LineCost): number => runningUs + waitingUs + liveBytes / 100;

function Lines({ trace, file, line, held, code, onHide }: SourceCodeProps & ShownProject) {
  const [extra, setExtra] = useState(0);
  const costs = lineCostsOf(code, file);
  if (held) for (const [number, cost] of costs) cost.liveBytes = held.get(number) ?? 0;
  const costliest = [...costs]
    .sort(([, a], [, b]) => weightOf(b) - weightOf(a))
    .slice(0, LINES.costliest)
    .map(([number]) => number);
  const middle = line ?? costliest[0] ?? 1;
  const [first, last] = [Math.max(1, middle - LINES.before - extra), middle + LINES.after + extra];
  const around = Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  const wanted = [...new Set([...around, ...costliest])].sort((a, b) => a - b);
  const source = useSource(trace, file, wanted);
  if (source === null) return null;
  if (typeof source === 'string') return <p className="muted">{source}</p>;

  const columns = COLUMNS.filter(({ key }) => source.lines.some((one) => costs.get(one.line)?.[key]));
  const hasMore = source.lines.length < source.lineCount && wanted.length < LINES.most;
  return (
    <div className="source-code">
      <div className="source-bar">
        <Button onClick={() => tellHost('openInEditor', { trace, file, line: middle })}>
          <SquarePen aria-hidden />
          Open in editor
        </Button>
        {hasMore && <Button onClick={() => setExtra(extra + LINES.more)}>More lines</Button>}
        <span className="spacer" />
        <IconButton icon={EyeOff} label="Stop showing this project’s code" onClick={onHide} />
      </div>
      {source.hasChanged && (
        <p className="source-changed">This file was saved after the build began, so its lines may have moved.</p>
      )}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and holds nothing else to focus */}
      <section className="source-lines" aria-label={`Lines of ${file}`} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {columns.map(({ key, heading, meaning }) => (
                <th key={key} scope="col" title={meaning}>
                  {heading}
                </th>
              ))}
              <th scope="col">Line</th>
              <th scope="col">{file}</th>
            </tr>
          </thead>
          <tbody>
            {source.lines.map(({ line: number, text }, index) => (
              <tr
                key={number}
                aria-current={number === line || undefined}
                className={index > 0 && source.lines[index - 1].line < number - 1 ? 'after-gap' : undefined}
              >
                {columns.map(({ key, format }) => {
                  const amount = costs.get(number)?.[key];
                  return <td key={key}>{amount ? format(amount) : ''}</td>;
                })}
                <td className="muted">{number}</td>
                <td>
                  <code>{text}</code>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </div>
  );
}

interface ShownProject {
  trace: number;
  code: RecordedCode;
  onHide(): void;
}

/** Shows nothing unless the trace is a recording that was opened by its path. */
export function SourceCode({ file, line, held }: SourceCodeProps) {
  const { trace, build } = useTab(({ id, uploaded, status }) => ({
    trace: id,
    build: uploaded ? null : status.summary?.build,
  }));
  const folder = build?.folder;
  const isAgreed = useApp(({ settings }) => settings.shownProjects.includes(folder ?? ''));
  if (!build || !folder) return null;
  const answer = (agreed: boolean) => tellHost('agreeToSource', { trace, folder, agreed });
  if (isAgreed) {
    const project = { trace, code: build.code, onHide: () => answer(false) };
    return <Lines key={`${file}:${line}`} file={file} line={line} held={held} {...project} />;
  }
  return (
    <p className="source-offer">
      <Button onClick={() => answer(true)}>
        <Code aria-hidden />
        Show the code
      </Button>
      <span className="muted">Lets Spanscope read source files in {folder}</span>
    </p>
  );
}
