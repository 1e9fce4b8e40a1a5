//! Asking a source that may be anyone's.

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use glam::{IVec2, IVec3};

use super::{BlockTable, Cells, FarTile, Offer, Region, Source, Spot, Top, Volume};
use crate::error::panic_text;
use crate::{Camera, Error, ErrorKind, Result};

/// A source whose failures, panics and impossible answers all become errors that name the place.
#[derive(Clone)]
pub struct CheckedSource {
    source: Arc<dyn Source>,
    pub offer: Offer,
    pub blocks: BlockTable,
}

impl CheckedSource {
    pub fn new(source: Arc<dyn Source>, blocks: BlockTable) -> Self {
        Self { offer: source.offer(), source, blocks }
    }

    /// The voxels of the chunk at `origin`.
    pub fn volume(&self, origin: IVec3, width: i32) -> Result<Volume> {
        let Some(mut cells) = Cells::new(origin, width, self.offer.bounds) else {
            return Ok(Volume::empty(origin, width));
        };
        guard(format_args!("at the chunk {origin}"), || {
            self.source.fill(&mut cells)?;
            let (volume, written) = cells.finish();
            self.blocks.mark_in_use(written)?;
            Ok(volume)
        })
    }

    pub fn parts(&self) -> Result<Vec<Region>> {
        guard("to list its parts", || Ok(self.source.parts()))
    }

    /// The tops of a square of `side` by `side` columns, `spacing` apart.
    pub fn tops(&self, corner: IVec2, spacing: i32, side: i32) -> Result<Vec<Top>> {
        guard(format_args!("in the far view at {corner}"), || {
            let mut tile = FarTile { corner, spacing, side, tops: Vec::new() };
            self.source.far_view(&mut tile)?;
            if tile.tops.is_empty() {
                return Err(Error::usage("it left the tile unfilled"));
            }
            let is_sound =
                |top: &Top| top.height.abs() <= Top::MAX_HEIGHT && top.colour.is_finite();
            if !tile.tops.iter().all(is_sound) {
                let why = format!("colours must be finite, and heights within {}", Top::MAX_HEIGHT);
                return Err(Error::usage(why));
            }
            Ok(tile.tops)
        })
    }

    pub fn spot(&self, spot: Spot) -> Result<Option<Camera>> {
        guard(format_args!("to find the spot {spot}"), || Ok(self.source.spot(spot)))
    }

    /// The boxes that have changed since `known` counted them, which then counts these too.
    pub fn changes(&self, known: &mut usize) -> Vec<Region> {
        let changes = self.source.changes(*known);
        *known += changes.len();
        changes
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.source.take_warnings()
    }

    pub fn first_view(&self) -> Option<Camera> {
        self.source.first_view()
    }
}

fn guard<T>(place: impl Display, ask: impl FnOnce() -> Result<T>) -> Result<T> {
    let answer = panic::catch_unwind(AssertUnwindSafe(ask)).unwrap_or_else(|payload| {
        Err(Error::new(ErrorKind::Internal, format!("it panicked: {}", panic_text(&*payload))))
    });
    answer.map_err(|cause| {
        let kind = match cause.kind() {
            // The renderer would take these for its own device's.
            ErrorKind::OutOfMemory | ErrorKind::DeviceLost | ErrorKind::Validation => {
                ErrorKind::Input
            }
            kind => kind,
        };
        Error::new(kind, format!("the scene's source failed {place}: {cause}"))
    })
}
