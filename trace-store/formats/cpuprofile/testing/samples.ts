export const node = (id, functionName, rest) => ({
  id,
  callFrame: { functionName, url: 'file:///é/a.js', lineNumber: id, columnNumber: 0 },
  ...rest,
});

const oldNode = (id, functionName, children) => ({
  id,
  functionName,
  url: 'a.js',
  lineNumber: 1,
  hitCount: 1,
  children,
});

export const SAMPLES = {
  cpuprofile: JSON.stringify({
    nodes: [node(1, '(root)', { children: [2, 4] }), node(2, 'é', { children: [3] }), node(3, ''), node(4, '(idle)')],
    startTime: 100,
    endTime: 900,
    samples: [2, 3, 4, 3, 2],
    timeDeltas: [0, 200, -100, 200, 100],
  }),
  'cpuprofile, older': JSON.stringify({
    head: oldNode(1, '(root)', [oldNode(2, 'f', [oldNode(3, 'g', [])])]),
    startTime: 1,
    endTime: 2,
    samples: [2, 3],
    timestamps: [1e6, 1.5e6],
  }),
};
