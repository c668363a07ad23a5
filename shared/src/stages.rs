//! The row of stages that a word passes through, from the inner encoder to the inner decoder.
