# Two overlapping triples that only rotate. They generate the even permutations
# alone, so the limit need not be symmetric, and qgossip warns of that.
version: 1
network:
  nodes: 4
  neighborhoods:
    - {nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: 0.3}, {to: [2, 0, 1], p: 0.2}]}
    - {nodes: [1, 2, 3], permutations: [{to: [2, 3, 1], p: 0.5}]}
initial: "1+0r"
schedule: {rounds: 30}
