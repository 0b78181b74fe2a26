// Turns a tab into a `KeptView`, which can be stored or put in an address.
import { type KeptView, NO_NODE, type NodeAddress, ROOT_NODE } from '../../../trace-store/protocol/index.ts';
import { askTrace } from '../../state/client/connection.ts';
import { newTab, type Tab } from '../../state/tab.ts';
import { VIEWS } from '../../views/list.ts';

/** A name in a trace may be megabytes long. A field with such a one is not kept. */
const LONGEST_FIELD = 64_000;

function plainFieldsOf({ place, search: { text, regex, value, count, hide }, tableSort }: Tab) {
  const { measure, range, clockZoom, tree, fromRoot, order, flameZoom, transforms } = place;
  const search = { search: text, regex, value, count, hide };
  return { measure, range, clockZoom, ...search, tree, fromRoot, order, flameZoom, tableSort, transforms };
}

const known = new Map<number, { question: string; addresses: (NodeAddress | null)[] }>();

/** Asks only when the nodes have changed, and not at each step of a drag. */
async function nodesOf({ id, status, place: { focus, selected, overrides } }: Tab) {
  const nodes = [focus === ROOT_NODE ? NO_NODE : focus, selected, ...overrides.map(({ node }) => node)];
  const question = `${status.epoch} ${nodes}`;
  let addresses = known.get(id)?.question === question ? known.get(id)?.addresses : undefined;
  addresses ??= nodes.every((node) => node === NO_NODE) ? [] : await askTrace(id, 'nodeAddresses', { nodes });
  known.set(id, { question, addresses });
  const own = overrides.map(({ tree, inherit }, index) => ({ at: addresses[index + 2], tree, inherit }));
  return {
    focus: focus === ROOT_NODE ? null : addresses[0],
    selected: selected === NO_NODE ? null : addresses[1],
    overrides: own.length > 0 ? own.filter(({ at }) => at) : null,
  };
}

function viewFieldsOf({ id }: Tab) {
  const changed = VIEWS.map((view) => [view.id, view.state?.kept(id) ?? {}] as const).filter(
    ([, fields]) => Object.keys(fields).length > 0,
  );
  return changed.length > 0 ? Object.fromEntries(changed) : null;
}

/** Its view's id, and all that differs from a tab that has just been opened. */
export async function captureView(tab: Tab): Promise<KeptView> {
  const fresh: Record<string, unknown> = plainFieldsOf(newTab(tab));
  const fields = { view: tab.place.view, ...plainFieldsOf(tab), views: viewFieldsOf(tab), ...(await nodesOf(tab)) };
  const kept = Object.entries(fields).filter(([key, value]) => {
    const text = JSON.stringify(value ?? null);
    return text !== 'null' && text !== JSON.stringify(fresh[key]) && text.length <= LONGEST_FIELD;
  });
  return Object.fromEntries(kept);
}
