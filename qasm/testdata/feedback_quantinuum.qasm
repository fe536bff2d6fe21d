OPENQASM 2.0;
include "hqslib1.inc";
qreg q[4];
creg c[3];
creg m[2];
U1q(1.5707963267948966, 0.0) q[1];
measure q[1] -> m[1];
if(m[1]==1) U1q(3.141592653589793, 0.0) q[1];
// the bit is used again
U1q(3.141592653589793, 0.0) q[3];
measure q[3] -> m[1];
if(m[1]==1) U1q(3.141592653589793, 0.0) q[3];
if(m[1]==1) U1q(3.141592653589793, 0.0) q[2];
measure q[1] -> c[0];
measure q[3] -> c[1];
measure q[2] -> c[2];
