// The preparation for entangled.yaml: a Bell pair on nodes 1 and 2, and node 4 in 1.
OPENQASM 3.0;
include "stdgates.inc";
qubit[5] q;
h q[1];
cx q[1], q[2];
x q[4];
