//! The sampled route: groups of real words, sent over a line with memory.
