//! Every setting, through every front end.
