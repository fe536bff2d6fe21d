OPENQASM 3.0;
include "stdgates.inc";
bit[2] c;
// qgossip format 1
// qgossip origin version=v0.1.0 seed=0 protocol=sha256:818d469585a04ac5fe8a25e49dde7303670461e7cb7e93c6f560b8756f26fd88
// qgossip inputs 0 2
// qgossip outputs 0 2
// qgossip prepare
x $0;
x $2;
// qgossip measure
c[0] = measure $0;
c[1] = measure $2;
