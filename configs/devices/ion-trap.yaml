# A made-up trap of twelve ions, in which any two can interact.
version: 1
name: ion-trap
typical: true
format: quantinuum
basis: u1q
reset: native
feed_forward: true

qubits:
  count: 12
  t1: 60 s
  t2: 2 s
  gate_error: 0.00005
  gate_time: 10 us
  reset_error: 0.001
  reset_time: 100 us
  readout_error: 0.002
  readout_time: 200 us

links:
  gate: rzz
  error: 0.002
  time: 250 us
  topology: all-to-all

limits:
  shots: 10000
