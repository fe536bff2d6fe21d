# A qgossip protocol. Run it with: qgossip run FILE
version: 1

network:
  nodes: 4          # a count, numbered from 0, or a list of names
  topology: path    # path, ring, star, complete, or grid with rows and cols
  # In place of a topology, list the edges, or name an edge-list or CSV file:
  # edges: [[0, 1], {nodes: [1, 2], weight: 2, alpha: 0.25}, [2, 3]]

# One of 0 1 + - r l for each node, with node 0 leftmost; a shorter string repeats.
# Also: ghz, w, a list with {bloch: [x, y, z]}, {amplitudes: [...]}, {qasm: FILE},
# or {default: "0", nodes: {0: "1"}}.
initial: "1010"

schedule:
  kind: cyclic      # cyclic, random, matching, synchronous, or explicit with a sequence
  alpha: 0.5        # the probability that a step exchanges its two nodes
  steps: 12         # or rounds: 4, or until: 1e-3
  seed: 0           # for random schedules, routing and shots
  # In continuous time, with each edge's weight as its rate, write only:
  # {kind: continuous, time: 1.5, rounds: 20}

# What nodes do on their own after each round:
# local:
#   - {nodes: [0], reset: "+", p: 0.5}
#   - {nodes: all, rotate: z, angle: 0.1}
#   - {nodes: [2], measure: x, p: 0.1}

observable: z       # x, y, z, {bloch: [x, y, z]} or {matrix: [[...], [...]]}
