//! One file for each technique. `frame.rs` puts them in order.

pub mod ao;
pub mod bloom;
pub mod cache;
pub mod caustics;
pub mod clouds;
pub mod compose;
pub mod debug_view;
pub mod denoise;
pub mod direct;
pub mod exposure;
pub mod fog;
pub mod gbuffer;
pub mod horizon;
pub mod indirect;
pub mod lamplight;
pub mod plan;
pub mod reference;
pub mod reflection;
pub mod resample;
pub mod shafts;
pub mod sky;
pub mod taa;
pub mod tonemap;
