OPENQASM 3.0;
include "stdgates.inc";
gate sxdg a { h a; sdg a; h a; }
gate prx(t0, t1) a { rz(-t1) a; rx(t0) a; rz(t1) a; }
gate gpi(t0) a { rz(-t0) a; x a; rz(t0) a; }
gate gpi2(t0) a { rz(-t0) a; rx(pi/2) a; rz(t0) a; }
gate csx a, b { h b; cp(pi/2) a, b; h b; }
gate cu3(t0, t1, t2) a, b { u1(t2/2) a; crz(t2) a, b; ry(t0/2) b; cx a, b; ry(-t0/2) b; cx a, b; crz(t1) a, b; u1(t1/2) a; }
gate iswap a, b { s a; s b; h a; cx a, b; cx b, a; h b; }
gate ecr a, b { s a; rx(pi/2) b; cx a, b; x a; }
gate rxx(t0) a, b { cx a, b; rx(t0) a; cx a, b; }
gate ryy(t0) a, b { cy a, b; ry(t0) a; cy a, b; }
gate rzz(t0) a, b { cx a, b; rz(t0) b; cx a, b; }
qubit[3] q;
// id
id q[0];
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
sdg q[0];
// t
t q[0];
// tdg
tdg q[0];
// sx
sx q[0];
// sxdg
sxdg q[0];
// rx
rx(0.3) q[0];
// ry
ry(0.3) q[0];
// rz
rz(0.3) q[0];
// p
p(0.3) q[0];
// u2
u2(0.3, -1.1) q[0];
// u3
u3(0.3, -1.1, 2.6) q[0];
// prx
prx(0.3, -1.1) q[0];
// gpi
gpi(0.3) q[0];
// gpi2
gpi2(0.3) q[0];
// cx
cx q[0], q[1];
// cy
cy q[0], q[1];
// cz
cz q[0], q[1];
// ch
ch q[0], q[1];
// csx
csx q[0], q[1];
// crx
crx(0.3) q[0], q[1];
// cry
cry(0.3) q[0], q[1];
// crz
crz(0.3) q[0], q[1];
// cp
cp(0.3) q[0], q[1];
// cu3
cu3(0.3, -1.1, 2.6) q[0], q[1];
// cu
cu(0.3, -1.1, 2.6, 0.7) q[0], q[1];
// swap
swap q[0], q[1];
// iswap
iswap q[0], q[1];
// ecr
ecr q[0], q[1];
// rxx
rxx(0.3) q[0], q[1];
// ryy
ryy(0.3) q[0], q[1];
// rzz
rzz(0.3) q[0], q[1];
// ccx
ccx q[0], q[1], q[2];
// cswap
cswap q[0], q[1], q[2];
