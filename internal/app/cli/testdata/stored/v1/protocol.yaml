version: 1
network:
  nodes: [a, b, c]
  edges: [{nodes: [a, b], weight: 2}, {nodes: [b, c], alpha: 1/4}, [c, a]]
initial: [1, "+", {bloch: [0, 0.6, 0]}]
schedule: {kind: random, alpha: 0.3, steps: 4, seed: 7}
observable: x
