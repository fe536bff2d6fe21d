// Package channel computes the ideal dynamics of a gossip protocol, and what
// follows from them: the limit, the notions of consensus, and the rate.
//
// It works from the protocol alone. It knows nothing of circuits and shares no
// code that evolves a state with the backends, so each can check the other.
//
// [Evolve], [Limit], [Analyse] and [Until] hold the density matrix, 8·d²ⁿ bytes
// for n nodes of d levels, and refuse a job that the machine cannot hold, with
// the size needed. [Predict], [Outcomes], [Correlators], [Heisenberg] and [Plan]
// follow closed systems of a few nodes' statistics, and work at any size. What
// cannot be computed is nil, never a guess.
//
// Local operations keep those systems closed, but break what holds for permutations
// alone: [CheckLimit] says whether a limit is still known. The functions that start
// with Unsliced follow a continuous schedule without cutting it into rounds.
//
// Node 0 is the most significant digit of every index. Distances between states
// of the network are Frobenius norms. Protocols must be valid, as
// schedule.Protocol.Validate defines it, and are never changed. No result depends
// on the number of threads.
package channel
