import './trail.css';
import { ChevronRight, Info, Undo2, X } from 'lucide-react';
import { Fragment } from 'react';
import {
  formatCount,
  formatMeasure,
  hasThreshold,
  isSearching,
  type Threshold,
  type Transform,
} from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { changeSearch } from '../../state/navigation.ts';
import { appliesFilters, measureOf } from '../../state/tab.ts';
import { Button, IconButton } from '../../ui/controls/controls.tsx';
import { MEASURE_NAMES } from '../../ui/text/names.ts';
import { changeTransforms, GROUP_STEPS, UNDO, undoTransform } from './steps.ts';

interface ChipProps {
  label: string;
  /** What was done, and to what. */
  verb: string;
  object: string;
  title?: string;
  removal: string;
  onRemove(): void;
}

const Chip = ({ label, verb, object, title, removal, onRemove }: ChipProps) => (
  <fieldset className="trail-chip" aria-label={label}>
    <span className="clipped" title={title ?? `${verb} ${object}`}>
      {verb} <b>{object}</b>
    </span>
    {/* The second click of a double click would land on the chip that has moved into this one's place. */}
    <IconButton icon={X} label={removal} onClick={({ detail }) => detail <= 1 && onRemove()} />
  </fieldset>
);

function Step({ transform }: { transform: Transform }) {
  const onRemove = () => changeTransforms((all) => all.filter((other) => other !== transform));
  if (transform.kind !== 'only') {
    const [verb, object] = [GROUP_STEPS[transform.kind].done, transform.group.title];
    return (
      <Chip label="Transform" verb={verb} object={object} removal={`Undo “${verb} ${object}”`} onRemove={onRemove} />
    );
  }
  const { name, spans } = transform;
  return (
    <Chip
      label="Only these spans"
      verb="Only"
      object={spans.kind === 'module' ? name.split('/').slice(-2).join('/') : name}
      title={`Only the spans of ${name} are counted, without their children`}
      removal="Show all spans"
      onRemove={onRemove}
    />
  );
}

const limitOf = ({ op, value }: Threshold, format: (value: number) => string) =>
  `${op === 'gt' ? 'above' : 'below'} ${format(value)}`;

/** The transforms and filters in force, each with a way to undo it. A view that does not apply them says so here. */
export function Trail() {
  const { transforms, search, measure, applies } = useTab((tab) => ({
    transforms: tab.place.transforms,
    search: tab.search,
    measure: measureOf(tab),
    applies: appliesFilters(tab),
  }));
  const { value, count } = search;
  const hides = search.hide && isSearching(search);
  if (transforms.length === 0 && !hasThreshold(search) && !hides) return null;
  const filter = (verb: string, object: string, without: Parameters<typeof changeSearch>[0]) => (
    <Chip
      label="Filter"
      verb={verb}
      object={object}
      removal={`Undo “${verb} ${object}”`}
      onRemove={() => changeSearch(without)}
    />
  );
  return (
    <section className={applies ? 'trail' : 'trail idle'} aria-label="Transforms and filters">
      {!applies && (
        <p className="trail-note">
          <Info aria-hidden />
          This view does not apply:
        </p>
      )}
      {transforms.map((transform, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a step may occur twice
        <Fragment key={index}>
          {index > 0 && <ChevronRight aria-hidden />}
          <Step transform={transform} />
        </Fragment>
      ))}
      {value &&
        filter(
          MEASURE_NAMES[measure],
          limitOf(value, (limit) => formatMeasure(measure, limit)),
          { value: null },
        )}
      {count && filter('Count', limitOf(count, formatCount), { count: null })}
      {hides && filter('Hidden', 'what does not match', { hide: false })}
      {transforms.length > 0 && (
        <span className="trail-actions">
          <IconButton icon={Undo2} label={UNDO.command} keys={UNDO.key} onClick={undoTransform} />
          {transforms.length > 1 && <Button onClick={() => changeTransforms(() => [])}>Undo all</Button>}
        </span>
      )}
    </section>
  );
}
