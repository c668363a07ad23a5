//! The manual: its commands run, and its figures are what they print.
