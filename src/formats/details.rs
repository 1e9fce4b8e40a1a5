//! What a file says beside its cells.

use glam::{DVec3, IVec3};
use serde_json::Value;

use crate::cells::Region;
use crate::settings::Change;
use crate::{Result, Scene, Settings};

/// Each kind of file answers those questions that it has something to say to.
pub trait Details: Send + Sync {
    /// The figures of `voxray info`. `scene` is the file's, in the pose that is asked about.
    fn describe(&self, _scene: &Scene) -> Result<Value> {
        Ok(serde_json::json!({}))
    }

    /// The box of all its blocks, unless they have no end.
    fn bounds(&self, _scene: &Scene) -> Option<Region> {
        None
    }

    /// The settings for the light, ground and background that it was saved with.
    fn own_look(&self) -> &[Change] {
        &[]
    }

    /// Where the file's own origin has come to lie among the cells.
    fn origin(&self) -> IVec3 {
        IVec3::ZERO
    }

    /// Whether resource packs bear on its blocks.
    fn uses_packs(&self) -> bool {
        false
    }

    /// A sentence for each thing that the file has and the scene only comes near to.
    fn simplifications(&self) -> Vec<String> {
        Vec::new()
    }

    /// Why there are no blocks around the eye, if that is so.
    fn explain_emptiness(&self, _eye: DVec3, _settings: &Settings) -> Option<String> {
        None
    }
}

/// For a scene that has no file.
impl Details for () {}
