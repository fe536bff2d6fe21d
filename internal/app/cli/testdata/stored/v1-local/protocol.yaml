version: 1
network: {nodes: 3, topology: path}
initial: {default: "0", nodes: {0: "1"}}
schedule: {kind: matching, alpha: 0.3, rounds: 2}
local:
  - {nodes: [0], reset: "+", p: 0.5}
  - {nodes: all, rotate: z, angle: pi/8}
  - {nodes: [2], measure: x, p: 0.1}
  - {nodes: [1], measure: {bloch: [1, 0, 1]}}
observable: x
