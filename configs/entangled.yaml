# A Bell pair that gossip spreads over a star. Any OpenQASM circuit can prepare the state.
version: 1
network: {nodes: 5, topology: star}
initial: {qasm: bell.qasm}
schedule: {alpha: 0.5, rounds: 30}
