# A made-up superconducting chip of two rows, with a weak qubit and a broken link.
#
#   0 - 1 - 2 - 3
#   |   |   x   |
#   4 - 5 - 6 - 7
version: 1
name: ladder
typical: true
basis: sx
reset: native
feed_forward: true

qubits:
  count: 8
  t1: 180 us
  t2: 120 us
  gate_error: 0.0003
  gate_time: 32 ns
  reset_error: 0.005
  reset_time: 1.2 us
  readout_error: [0.006, 0.014] # reading 0 as 1, and 1 as 0
  readout_time: 1.1 us
  except:
    - {qubit: 3, t1: 40 us, t2: 30 us}

links:
  gate: cz
  error: 0.003
  time: 70 ns
  topology: grid-2x4
  pairs:
    - {qubits: [2, 3], error: 0.012}
    - {qubits: [2, 6], dead: true}
