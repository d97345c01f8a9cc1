"""The Fock space: the operators of Nakajima and Lehn, and the vectors on which they act."""
