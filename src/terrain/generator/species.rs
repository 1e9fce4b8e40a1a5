//! The kinds of plant and rock that `assets/biomes.toml` names.

use serde::Deserialize;

use crate::cells::{BlockId, blocks};

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    Oak,
    Birch,
    Spruce,
    Cactus,
    Bush,
    Rock,
    Log,
    Coral,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Species {
    pub form: Form,
    #[serde(default, deserialize_with = "blocks::by_name")]
    pub stem: BlockId,
    #[serde(default, deserialize_with = "blocks::by_name")]
    pub crown: BlockId,
    pub share: f32,
}
