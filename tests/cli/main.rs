//! The `voxray` command, run as a user runs it.

mod bad_input;
mod commands;
mod minecraft;
mod render;
mod sandbox;
mod studio;
mod support;
mod tours;
mod worlds;
