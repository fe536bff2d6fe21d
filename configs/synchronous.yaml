# Every step is the mixture of all edges, chosen by a quantum coin.
version: 1
network: {nodes: 5, topology: ring}
initial: "10000"
schedule: {kind: synchronous, alpha: 0.5, steps: 40}
