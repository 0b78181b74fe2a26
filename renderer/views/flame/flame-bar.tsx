import './flame.css';
import { ChevronRight, Minimize2 } from 'lucide-react';
import { useRef } from 'react';
import { type NodeLink, ROOT_NODE } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { flameAxis } from '../../state/axes.ts';
import { focusOn, rearrange } from '../../state/navigation.ts';
import { measureOf, WHOLE_WIDTH } from '../../state/tab.ts';
import { useSize } from '../../ui/canvas/use-size.ts';
import { Button, Check, Choice, IconButton, optionsOf } from '../../ui/controls/controls.tsx';
import { SpanName } from '../../ui/controls/span-name.tsx';
import { counted, ORDER_NAMES, PERSISTENT_CAVEAT, TREE_NAMES, WHOLE_TRACE } from '../../ui/text/names.ts';

const CONTROLS_WIDTH = 480;
const CRUMB_WIDTH = 190;

/** A trail too long for `room` shows its last steps; the inspector has the whole path. */
function Breadcrumb({ trail, room }: { trail: NodeLink[]; room: number }) {
  const shown = Math.max(1, Math.floor(room / CRUMB_WIDTH));
  const skipped = trail.at(-shown - 1);
  return (
    <nav className="breadcrumb" aria-label="Focus">
      <button type="button" aria-current={trail.length === 0} onClick={() => focusOn(ROOT_NODE)}>
        {WHOLE_TRACE}
      </button>
      {skipped && (
        <button type="button" aria-label={skipped.title} title={skipped.title} onClick={() => focusOn(skipped.node)}>
          <ChevronRight aria-hidden />…
        </button>
      )}
      {trail.slice(-shown).map((link) => (
        <button
          type="button"
          className="crumb"
          key={link.node}
          aria-current={link === trail.at(-1)}
          onClick={() => focusOn(link.node)}
        >
          <ChevronRight aria-hidden />
          <SpanName category={link.category} title={link.title} />
        </button>
      ))}
    </nav>
  );
}

function ZoomLevel() {
  const factor = useTab(({ place: { flameZoom } }) => 1 / (flameZoom.to - flameZoom.from));
  if (factor < 1.001) return null;
  return (
    <span className="zoom-level">
      <output aria-label="Zoom">{factor < 9.95 ? factor.toFixed(1) : Math.round(factor).toLocaleString('en')}×</output>
      <IconButton icon={Minimize2} label="Zoom out fully" onClick={() => flameAxis.show(WHOLE_WIDTH)} />
    </span>
  );
}

export function FlameBar({ trail }: { trail: NodeLink[] }) {
  const { tree, fromRoot, order, ownTrees, measure } = useTab((tab) => ({
    tree: tab.place.tree,
    fromRoot: tab.place.fromRoot,
    order: tab.place.order,
    ownTrees: tab.place.overrides.length,
    measure: measureOf(tab),
  }));
  const bar = useRef<HTMLDivElement>(null);
  const { width } = useSize(bar);
  return (
    <div className="bar" ref={bar}>
      <Breadcrumb trail={trail} room={width - CONTROLS_WIDTH} />
      {measure.startsWith('persistent') && <span className="caveat clipped muted">{PERSISTENT_CAVEAT}</span>}
      <span className="spacer" />
      <ZoomLevel />
      {ownTrees > 0 && (
        <Button onClick={() => rearrange({ overrides: [] })}>Reset {counted(ownTrees, 'own tree')}</Button>
      )}
      {tree !== 'raw' && (
        <Check
          label="From the root"
          title="Apply the tree to the top level too, instead of within each top-level span"
          checked={fromRoot}
          onChange={(checked) => rearrange({ fromRoot: checked })}
        />
      )}
      <Choice
        label="Tree"
        value={tree}
        options={optionsOf(TREE_NAMES)}
        onChange={(chosen) => rearrange({ tree: chosen })}
      />
      <Choice
        label="Order"
        value={order}
        options={optionsOf(ORDER_NAMES)}
        onChange={(chosen) => rearrange({ order: chosen })}
      />
    </div>
  );
}
