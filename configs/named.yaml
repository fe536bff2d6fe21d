# Named nodes, a mixed state, and edges with their own weight or α. The run stops
# at the first step within 1e-3 of the limit.
version: 1
network:
  nodes: [hub, north, east, south]
  edges:
    - {nodes: [hub, north], weight: 2}
    - [hub, east]
    - {nodes: [east, south], alpha: 1/4}
initial: [1, "+", {bloch: [0, 0.6, 0]}, 0]
schedule: {kind: random, until: 1e-3, seed: 7}
observable: {bloch: [1, 0, 1]}
