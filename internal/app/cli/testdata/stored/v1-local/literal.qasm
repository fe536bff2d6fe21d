OPENQASM 3.0;
include "stdgates.inc";
qubit[5] q;
bit[3] c;
bit[2] m;
// qgossip format 1
// qgossip origin version=v0.2.0 seed=0 protocol=sha256:37f6b05f10c15c0599b28b3f75f057e2d27db1b19a5a0230d9ed5d7bfee04f88
// qgossip inputs 0 1 2
// qgossip outputs 0 1 2
// qgossip prepare
x q[0];
// qgossip step 0
ry(1.1592794807274085) q[3];
m[0] = measure q[3];
cswap q[3], q[0], q[1];
// qgossip step 1
ry(-1.5707963267948966) q[0];
reset q[3];
h q[3];
cx q[3], q[0];
ry(0.7853981633974483) q[3];
ry(0.7853981633974483) q[0];
cx q[3], q[0];
reset q[3];
ry(0.7853981633974484) q[3];
cz q[3], q[0];
ry(1.5707963267948966) q[0];
// qgossip step 2
rz(0.39269908169872414) q[0];
// qgossip step 3
rz(0.39269908169872414) q[1];
// qgossip step 4
rz(0.39269908169872414) q[2];
// qgossip step 5
ry(-1.5707963267948966) q[2];
ry(0.4510268117962625) q[4];
cz q[4], q[2];
ry(1.5707963267948966) q[2];
// qgossip step 6
ry(-0.7853981633974483) q[1];
m[0] = measure q[1];
ry(0.7853981633974483) q[1];
// qgossip step 7
reset q[4];
ry(1.1592794807274085) q[4];
m[1] = measure q[4];
cswap q[4], q[1], q[2];
// qgossip step 8
ry(-1.5707963267948966) q[0];
reset q[3];
h q[3];
cx q[3], q[0];
ry(0.7853981633974483) q[3];
ry(0.7853981633974483) q[0];
cx q[3], q[0];
reset q[3];
ry(0.7853981633974484) q[3];
cz q[3], q[0];
ry(1.5707963267948966) q[0];
// qgossip step 9
rz(0.39269908169872414) q[0];
// qgossip step 10
rz(0.39269908169872414) q[1];
// qgossip step 11
rz(0.39269908169872414) q[2];
// qgossip step 12
ry(-1.5707963267948966) q[2];
reset q[4];
ry(0.4510268117962625) q[4];
cz q[4], q[2];
ry(1.5707963267948966) q[2];
// qgossip step 13
ry(-0.7853981633974483) q[1];
m[0] = measure q[1];
ry(0.7853981633974483) q[1];
// qgossip measure
h q[0];
h q[1];
h q[2];
c[0] = measure q[0];
c[1] = measure q[1];
c[2] = measure q[2];
