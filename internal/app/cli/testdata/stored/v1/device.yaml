version: 1
name: stored
basis: sx
reset: native
feed_forward: true
qubits:
  count: 5
  t1: 180 us
  t2: 120 us
  gate_error: 0.0003
  gate_time: 32 ns
  reset_error: 0.005
  reset_time: 1.2 us
  readout_error: [0.006, 0.014]
  readout_time: 1.1 us
  except: [{qubit: 3, t1: 40 us, t2: 30 us}]
links:
  gate: ecr
  error: 0.003
  time: 70 ns
  topology: line-5
  pairs: [{qubits: [3, 4], dead: true}]
