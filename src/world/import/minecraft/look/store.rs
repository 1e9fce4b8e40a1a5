//! What has been read from packs or drawn, for other block states to share.

use std::{collections::HashMap, sync::Arc};

use super::textures::Textures;
use crate::world::import::minecraft::pack::{BlockStates, model::Model};

#[derive(Default)]
pub struct Store {
    pub textures: Textures,
    pub models: HashMap<String, Arc<Model>>,
    pub block_states: HashMap<String, Option<Arc<BlockStates>>>,
}
