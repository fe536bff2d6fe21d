# Consensus in continuous time under drift: every node turns about z while the edges
# swap at the rate 1. The nodes fall into step, and go on turning together.
network: {nodes: 4, topology: ring}
initial: "+0r+"
schedule: {kind: continuous, time: 3, rounds: 20}
local:
  - {nodes: all, rotate: z, rate: 1}
observable: x
