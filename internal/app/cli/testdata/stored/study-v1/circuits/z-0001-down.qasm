OPENQASM 3.0;
include "stdgates.inc";
bit[2] c;
// qgossip format 1
// qgossip origin version=v0.1.0 seed=0 protocol=sha256:f2f1f54230ba818b2e5e8ac59ee01e2d14a78c2d32cdeea59778df534016d448
// qgossip inputs 0 2
// qgossip outputs 0 2
// qgossip prepare
x $0;
x $2;
// qgossip step 0 | owes 0:1.5707963267948966,0,-1.5707963267948966 2:1.5707963267948966,0,-1.5707963267948966
rz(1.5707963267948966) $1;
sx $1;
rz(-2.617993877991494) $1;
sx $1;
rz(1.5707963267948966) $2;
sx $2;
cz $1, $2;
rz(1.5707963267948966) $0;
sx $0;
cz $0, $1;
sx $1;
rz(-2.617993877991494) $1;
sx $1;
rz(3.141592653589793) $2;
sx $2;
cz $1, $2;
rz(3.141592653589793) $0;
sx $0;
cz $0, $1;
sx $1;
rz(-2.617993877991494) $1;
sx $1;
rz(3.141592653589793) $2;
sx $2;
cz $1, $2;
rz(3.141592653589793) $0;
sx $0;
cz $0, $1;
// qgossip measure
rz(3.141592653589793) $0;
sx $0;
rz(1.5707963267948966) $0;
rz(3.141592653589793) $2;
sx $2;
rz(1.5707963267948966) $2;
c[0] = measure $0;
c[1] = measure $2;
