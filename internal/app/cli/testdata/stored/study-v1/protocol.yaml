network: {edges: links.csv}
initial: {qasm: start.qasm}
schedule: {alpha: 0.25}
