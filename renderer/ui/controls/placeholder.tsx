// What a pane shows in place of its content. Each covers the positioned element around it.
import { CircleAlert, LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface PlaceholderProps {
  icon: LucideIcon;
  title: string;
  text?: string;
  kind?: 'empty' | 'loading' | 'failure';
  /** What the user can do about it. */
  children?: ReactNode;
}

export const Placeholder = ({ icon: Icon, title, text, kind = 'empty', children }: PlaceholderProps) => (
  <div className={`placeholder ${kind}`} role={kind === 'failure' ? 'alert' : 'status'}>
    <Icon aria-hidden />
    <h2>{title}</h2>
    {text && <p>{text}</p>}
    {children && <div className="placeholder-actions">{children}</div>}
  </div>
);

export const Failure = (props: Pick<PlaceholderProps, 'title' | 'text' | 'children'>) => (
  <Placeholder icon={CircleAlert} kind="failure" {...props} />
);

export const Loading = (props: Pick<PlaceholderProps, 'title' | 'text' | 'children'>) => (
  <Placeholder icon={LoaderCircle} kind="loading" {...props} />
);

/** Shown until the first answer to a question has come, and when it failed. `what` is such as "the table". */
export function Unanswered({ answer, error, what }: { answer: unknown; error: string | null; what: string }) {
  if (error) return <Failure title={`Could not work out ${what}`} text={error} />;
  return answer === null ? <Loading title={`Working out ${what}…`} /> : null;
}
