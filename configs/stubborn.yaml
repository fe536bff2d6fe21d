# State preparation: node 0 is reset to |+> after every round, and gossip carries that
# state to the whole network, whatever it held before.
network: {nodes: 4, topology: path}
initial: "0110"
schedule: {kind: cyclic, alpha: 0.5, rounds: 20}
local:
  - {nodes: [0], reset: "+"}
observable: x
