# Size estimation: one node starts in 1 and the rest in 0. In consensus every node has
# ⟨z⟩ = 1 - 2/n, so any one of them can tell n. The mark keeps its place in a sweep over sizes.
network: {nodes: 5, topology: ring}
initial: {default: "0", nodes: {0: "1"}}
schedule: {kind: cyclic, alpha: 0.5, rounds: 12}
