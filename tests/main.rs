//! The binary from outside: its commands, its API and its data folder.
#![cfg(unix)]

mod api;
mod commands;
mod eval;
mod http;
mod jobs;
mod random_input;
mod released;
mod search;
mod shipped;
mod storage;
mod support;
