//! The `voxray` command, run as a user runs it.

mod bad_input;
mod commands;
mod doctor;
mod farm;
#[cfg(unix)]
mod films;
mod maps;
mod minecraft;
mod promises;
mod render;
mod sandbox;
mod studio;
mod support;
mod tours;
mod worlds;
