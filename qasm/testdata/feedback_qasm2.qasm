OPENQASM 2.0;
include "qelib1.inc";
gate prx(t0, t1) a { rz(-t1) a; rx(t0) a; rz(t1) a; }
qreg q[4];
creg c[3];
creg m_0[1];
creg m_1[1]; // registers: c[3] m[2]
prx(1.5707963267948966, 0.0) q[1];
measure q[1] -> m_1[0];
if(m_1==1) prx(3.141592653589793, 0.0) q[1];
// the bit is used again
prx(3.141592653589793, 0.0) q[3];
measure q[3] -> m_1[0];
if(m_1==1) prx(3.141592653589793, 0.0) q[3];
if(m_1==1) prx(3.141592653589793, 0.0) q[2];
measure q[1] -> c[0];
measure q[3] -> c[1];
measure q[2] -> c[2];
