OPENQASM 2.0;
include "qelib1.inc";
gate qg_swap a, b { cx a, b; cx b, a; cx a, b; }
qreg q[4];
creg c[3];
creg m[1];
// qgossip format 1
// qgossip origin version=v0.1.0 seed=7 protocol=sha256:8671f9b52b6c8af818089ae50ed8835a1bb7c6fa223a2c052a0c64c7b3996beb
// qgossip inputs 0 1 2
// qgossip outputs 0 1 2
// qgossip prepare
x q[0];
h q[1];
ry(0.9272952180016123) q[2];
cx q[2], q[3];
ry(1.5707963267948966) q[2];
rz(1.5707963267948966) q[2];
// qgossip step 0
reset q[3];
ry(1.0471975511965979) q[3];
measure q[3] -> m[0];
if(m==1) qg_swap q[1], q[2];
// qgossip step 1
reset q[3];
ry(1.1592794807274085) q[3];
measure q[3] -> m[0];
if(m==1) qg_swap q[0], q[1];
// qgossip step 2
reset q[3];
ry(1.0471975511965979) q[3];
measure q[3] -> m[0];
if(m==1) qg_swap q[1], q[2];
// qgossip step 3
reset q[3];
ry(1.1592794807274085) q[3];
measure q[3] -> m[0];
if(m==1) qg_swap q[0], q[1];
// qgossip measure
h q[0];
h q[1];
h q[2];
measure q[0] -> c[0];
measure q[1] -> c[1];
measure q[2] -> c[2];
