import type { NodeId } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { setOverride } from '../../state/navigation.ts';
import { Check, Choice, optionsOf, Section } from '../../ui/controls/controls.tsx';
import { TREE_NAMES } from '../../ui/text/names.ts';

/** Lets one node show its children in another tree than the rest of the flame graph. */
export function OwnTree({ node }: { node: NodeId }) {
  const own = useTab((tab) => tab.place.overrides.find((override) => override.node === node));
  return (
    <Section title="Show its children">
      <div className="inspector-actions">
        <Choice
          label="Its own tree"
          value={own?.tree ?? 'same'}
          options={[['same', 'Like the rest'], ...optionsOf(TREE_NAMES)]}
          onChange={(tree) => setOverride(node, tree === 'same' ? null : { tree, inherit: own?.inherit ?? false })}
        />
        <Check
          label="All levels"
          checked={own?.inherit ?? false}
          disabled={!own}
          onChange={(inherit) => own && setOverride(node, { tree: own.tree, inherit })}
        />
      </div>
    </Section>
  );
}
