OPENQASM 3.0;
include "stdgates.inc";
bit[2] c;
// qgossip format 1
// qgossip origin version=v0.1.0 seed=0 protocol=sha256:dff8e7c115c75d20d9b439d0ef6758526142b0fb795656d2d78bd760d4fe95ef
// qgossip inputs 0 2
// qgossip outputs 0 2
// qgossip prepare
// qgossip measure
c[0] = measure $0;
c[1] = measure $2;
