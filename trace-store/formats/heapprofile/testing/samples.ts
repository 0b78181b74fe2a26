export const heapNode = (functionName, selfSize, children = [], url = 'file:///é/a.js') => ({
  callFrame: { functionName, scriptId: '1', url, lineNumber: 2, columnNumber: 0 },
  selfSize,
  id: selfSize + 1,
  children,
});

export const SAMPLES = {
  heapprofile: JSON.stringify({
    head: heapNode('(root)', 0, [heapNode('load', 1000, [heapNode('é', 3000), heapNode('', 500)])], ''),
    samples: [
      { size: 1000, nodeId: 1001, ordinal: 1 },
      { size: 3000, nodeId: 3001, ordinal: 2 },
      { size: 500, nodeId: 501, ordinal: 3 },
    ],
  }),
};
