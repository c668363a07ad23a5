//! Real links: bursts, equalisers and precoding.
