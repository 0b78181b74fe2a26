import { create } from 'zustand';
import type { NodeDetails, NodeId } from '../../trace-store/protocol/index.ts';

/** What the inspector shows, for others to use: inspecting a large group is too costly to ask for twice. */
export const useDetails = create<NodeDetails | null>(() => null);

export function kindIfInspected(node: NodeId): NodeDetails['kind'] | undefined {
  const details = useDetails.getState();
  return details?.node === node ? details.kind : undefined;
}
