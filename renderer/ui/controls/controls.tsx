import './controls.css';
import { ChevronDown, Copy, type LucideIcon } from 'lucide-react';
import { type ButtonHTMLAttributes, memo, type ReactNode } from 'react';
import { useServices } from './services.ts';

type IconButtonProps = { icon: LucideIcon; label: string; keys?: string } & ButtonHTMLAttributes<HTMLButtonElement>;

/** Building an icon is slow, and some buttons are rendered at every frame of a zoom. */
const Icon = memo(({ icon: Shape }: { icon: LucideIcon }) => <Shape aria-hidden />);

export const IconButton = ({ icon, label, keys, ...rest }: IconButtonProps) => (
  <button
    type="button"
    className="icon-button"
    aria-label={label}
    title={keys ? `${label} (${keys})` : label}
    {...rest}
  >
    <Icon icon={icon} />
  </button>
);

/** Stands in a heading of the table that it copies. */
export function CopyTableButton() {
  const { copyTable } = useServices();
  return (
    <IconButton
      icon={Copy}
      label="Copy the table"
      onClick={(event) => copyTable(event.currentTarget.closest('table') as HTMLTableElement)}
    />
  );
}

interface ChoiceProps<Value extends string> {
  label: string;
  title?: string;
  value: Value;
  options: readonly (readonly [value: Value, name: string])[];
  onChange(value: Value): void;
}

export const Choice = <Value extends string>({ label, title, value, options, onChange }: ChoiceProps<Value>) => (
  <span className="choice" title={title ?? label}>
    <select aria-label={label} value={value} onChange={(event) => onChange(event.target.value as Value)}>
      {options.map(([option, name]) => (
        <option key={option} value={option}>
          {name}
        </option>
      ))}
    </select>
    <ChevronDown aria-hidden />
  </span>
);

export const optionsOf = <Value extends string>(names: Record<Value, string>) =>
  Object.entries(names) as [Value, string][];

interface CheckProps {
  label: string;
  title?: string;
  checked: boolean;
  disabled?: boolean;
  onChange(checked: boolean): void;
}

export const Check = ({ label, title, onChange, ...rest }: CheckProps) => (
  <label className="check" title={title}>
    <input type="checkbox" onChange={(event) => onChange(event.target.checked)} {...rest} />
    {label}
  </label>
);

export const Button = ({ primary, ...rest }: { primary?: boolean } & ButtonHTMLAttributes<HTMLButtonElement>) => (
  <button type="button" className={primary ? 'button primary' : 'button'} {...rest} />
);

/** A titled part of a pane. */
export const Section = ({ title, aside, children }: { title: string; aside?: ReactNode; children: ReactNode }) => (
  <section className="section" aria-label={title}>
    <header>
      <h3>{title}</h3>
      {aside}
    </header>
    {children}
  </section>
);
