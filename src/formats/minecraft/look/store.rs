//! What has been read from packs or drawn, for other block states to share.

use std::collections::HashMap;
use std::sync::Arc;

use super::textures::Textures;
use crate::formats::minecraft::pack::BlockStates;
use crate::formats::minecraft::pack::model::Model;

#[derive(Default)]
pub struct Store {
    pub textures: Textures,
    pub models: HashMap<String, Arc<Model>>,
    pub block_states: HashMap<String, Option<Arc<BlockStates>>>,
}
