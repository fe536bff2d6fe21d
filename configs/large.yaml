# Too large for any simulator: run gives the proof and the exact one-node predictions.
version: 1
network: {nodes: 1000, topology: path}
initial: "1100"
schedule: {kind: matching, alpha: 0.3, rounds: 10}
