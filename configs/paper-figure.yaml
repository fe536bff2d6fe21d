# The run that the paper plots: edges drawn at random on the worked example's path.
# The paper does not give its draws, so these are those of the seed below.
#   qgossip ideal configs/paper-figure.yaml --plot figure.svg
version: 1
network: {nodes: 4, topology: path}
initial: "1010"
schedule: {kind: random, alpha: 0.5, steps: 40, seed: 1}
