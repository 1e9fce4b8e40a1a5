//! The frame and its passes.
