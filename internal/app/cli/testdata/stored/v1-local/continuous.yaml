version: 1
network: {nodes: 3, topology: ring}
initial: {default: "0", nodes: {0: "1"}}
schedule: {kind: continuous, time: 0.5, rounds: 2}
local: [{nodes: [0], reset: "1", rate: 2}, {nodes: [1], rotate: x, rate: 1}]
