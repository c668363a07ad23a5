//! `simulate`: whole frames.
