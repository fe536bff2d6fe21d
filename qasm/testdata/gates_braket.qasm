OPENQASM 3.0;
gate u2(t0, t1) a { U(pi/2, t0, t1) a; }
gate cu(t0, t1, t2, t3) a, b { phaseshift(t3) a; ctrl @ U(t0, t1, t2) a, b; }
qubit[3] q;
// id
i q[0];
// x
x q[0];
// y
y q[0];
// z
z q[0];
// h
h q[0];
// s
s q[0];
// sdg
si q[0];
// t
t q[0];
// tdg
ti q[0];
// sx
v q[0];
// sxdg
vi q[0];
// rx
rx(0.3) q[0];
// ry
ry(0.3) q[0];
// rz
rz(0.3) q[0];
// p
phaseshift(0.3) q[0];
// u2
u2(0.3, -1.1) q[0];
// u3
U(0.3, -1.1, 2.6) q[0];
// prx
prx(0.3, -1.1) q[0];
// gpi
gpi(0.3) q[0];
// gpi2
gpi2(0.3) q[0];
// cx
cnot q[0], q[1];
// cy
cy q[0], q[1];
// cz
cz q[0], q[1];
// ch
ctrl @ h q[0], q[1];
// csx
cv q[0], q[1];
// crx
ctrl @ rx(0.3) q[0], q[1];
// cry
ctrl @ ry(0.3) q[0], q[1];
// crz
ctrl @ rz(0.3) q[0], q[1];
// cp
cphaseshift(0.3) q[0], q[1];
// cu3
ctrl @ U(0.3, -1.1, 2.6) q[0], q[1];
// cu
cu(0.3, -1.1, 2.6, 0.7) q[0], q[1];
// swap
swap q[0], q[1];
// iswap
iswap q[0], q[1];
// ecr
ecr q[0], q[1];
// rxx
xx(0.3) q[0], q[1];
// ryy
yy(0.3) q[0], q[1];
// rzz
zz(0.3) q[0], q[1];
// ccx
ccnot q[0], q[1], q[2];
// cswap
cswap q[0], q[1], q[2];
