OPENQASM 3.0;
include "stdgates.inc";
bit[2] c;
// qgossip format 1
// qgossip origin version=v0.1.0 seed=0 protocol=sha256:c14f9f4a357118e231074ccb82537ff8b98c88e708993c4fd172aef27981daa8
// qgossip inputs 0 2
// qgossip outputs 0 2
// qgossip prepare
x $0;
// qgossip measure
c[0] = measure $0;
c[1] = measure $2;
