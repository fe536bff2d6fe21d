# Three levels on each node, held in two qubits, and a degenerate observable.
version: 1
network: {nodes: 3, topology: path, dimension: 3}
initial: "20+"
schedule: {alpha: 0.5, rounds: 15}
observable:
  matrix: [[1, 0, 0], [0, 1, 0], [0, 0, -1]]
