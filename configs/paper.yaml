# The worked example of Mazzarella, Sarlette and Ticozzi, "Consensus for Quantum
# Networks: From Symmetry to Gossip Iterations". The limit has 1/6 on each of the
# six strings with two ones: symmetric, but with no agreement on each measurement.
version: 1
network:
  nodes: 4
  topology: path
initial: "1010"
schedule:
  kind: cyclic
  alpha: 0.5
  rounds: 24
observable: z
