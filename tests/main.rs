//! The binary from outside: its commands, its API and its data folder.
#![cfg(unix)]

mod api;
mod channels;
mod choose;
mod commands;
mod eval;
mod files;
mod histogram;
mod http;
mod jobs;
mod layout;
mod links;
mod manual;
mod random_input;
mod released;
mod search;
mod settings;
mod shipped;
mod simulate;
mod storage;
mod support;
