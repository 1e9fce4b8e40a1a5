//! The cells in which a scene's markers differ from its source's.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::IVec3;

use crate::camera::check_point;
use crate::cells::marker::{Marker, MarkerKind};
use crate::{Error, Result};

const MAX_PLACED: usize = 500;
const MAX_REMOVED: usize = 20_000;

/// For each such cell, the marker that it has now. Clones are cheap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MarkerEdits(Arc<BTreeMap<[i32; 3], Option<Marker>>>);

impl MarkerEdits {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn touches(&self, cell: IVec3) -> bool {
        self.0.contains_key(&cell.to_array())
    }

    pub fn placed(&self) -> impl Iterator<Item = Marker> {
        self.0.values().flatten().copied()
    }

    pub fn removed(&self) -> impl Iterator<Item = IVec3> {
        self.0.iter().filter(|(_, marker)| marker.is_none()).map(|(&cell, _)| cell.into())
    }

    /// Fails and changes nothing past the limit. A start replaces the last one.
    pub fn set(&mut self, marker: Marker) -> Result<()> {
        check_point("marker", marker.feet())?;
        if !marker.yaw.is_finite() {
            return Err(Error::usage(format!(
                "the marker's yaw is {}; it must be finite",
                marker.yaw
            )));
        }
        let is_start = |marker: &Marker| marker.kind == MarkerKind::Start;
        let stays = |old: &Marker| old.cell != marker.cell && !(is_start(old) && is_start(&marker));
        if self.placed().filter(stays).count() >= MAX_PLACED {
            return Err(Error::usage(format!("a scene holds at most {MAX_PLACED} placed markers")));
        }
        let cells = Arc::make_mut(&mut self.0);
        cells.retain(|_, old| old.as_ref().is_none_or(stays));
        cells.insert(marker.cell.to_array(), Some(marker));
        Ok(())
    }

    pub fn remove(&mut self, cell: IVec3) -> Result<()> {
        if self.0.len() >= MAX_REMOVED && self.removed().count() >= MAX_REMOVED {
            return Err(Error::usage(format!("at most {MAX_REMOVED} markers can be removed")));
        }
        Arc::make_mut(&mut self.0).insert(cell.to_array(), None);
        Ok(())
    }
}
