# Ten nodes in four different states, with disjoint edges acting side by side.
version: 1
network: {nodes: 10, topology: ring}
initial: "1+0r-"
schedule: {kind: matching, alpha: 0.3, rounds: 12}
observable: x
