//! Blocks, chunks and where they come from.
