//! Bursts of errors as Markov chains.
