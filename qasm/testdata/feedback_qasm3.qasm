OPENQASM 3.0;
include "stdgates.inc";
gate prx(t0, t1) a { rz(-t1) a; rx(t0) a; rz(t1) a; }
bit[3] c;
bit[2] m;
prx(1.5707963267948966, 0.0) $1;
m[1] = measure $1;
if (m[1]) { prx(3.141592653589793, 0.0) $1; }
// the bit is used again
prx(3.141592653589793, 0.0) $3;
m[1] = measure $3;
if (m[1]) {
  prx(3.141592653589793, 0.0) $3;
  prx(3.141592653589793, 0.0) $2;
}
c[0] = measure $1;
c[1] = measure $3;
c[2] = measure $2;
