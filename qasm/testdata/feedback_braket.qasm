OPENQASM 3.0;
bit[3] c;
#pragma braket verbatim
box {
prx(1.5707963267948966, 0.0) $1;
measure_ff(0) $1; // m[1]
cc_prx(3.141592653589793, 0.0, 0) $1;
// the bit is used again
prx(3.141592653589793, 0.0) $3;
measure_ff(1) $3; // m[1]
cc_prx(3.141592653589793, 0.0, 1) $3;
cc_prx(3.141592653589793, 0.0, 1) $2;
}
c[0] = measure $1;
c[1] = measure $3;
c[2] = measure $2;
