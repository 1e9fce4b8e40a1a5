//! A saved game as a source: one dimension, streamed from its regions and never written to.

mod cache;
mod census;
mod column;
mod details;
mod entities;
mod far;
mod folder;
mod kinds;
mod level;
mod patch;
mod region;
mod start;
mod store;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "bench"))]
pub mod writer;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use glam::{IVec2, IVec3, Vec3Swizzles};

use self::column::SIDE;
use self::far::{FarView, SEA_LEVEL};
pub use self::folder::is_world;
use self::folder::{END, Location, NETHER};
use self::level::Level;
use self::patch::{Palette, Patch};
use self::region::region_of;
use self::start::{Sample, or_better, view_from};
use self::store::Store;
use super::block_entity;
use super::look::Looks;
use crate::cells::{Block, BlockTable, Cells, FarTile, Offer, Region, Source};
use crate::formats::entry::Entry;
use crate::scene::Extras;
use crate::scene::instances::Entity;
use crate::settings::Change;
use crate::{Camera, Error, ErrorKind, Result};

/// How often the files are looked at, in case the game has saved.
const WATCH_PERIOD: Duration = Duration::from_secs(2);
/// The heights of the overworld since version 1.18. Data packs may add to them.
const HEIGHTS: [i32; 2] = [-64, 319];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sky {
    Overworld,
    Nether,
    End,
}

pub struct World {
    location: Location,
    store: Store,
    palette: Palette,
    far_view: FarView,
    offer: Offer,
    first_view: Option<Camera>,
    changes: Mutex<Vec<Region>>,
    warnings: Mutex<Vec<String>>,
}

impl World {
    /// `cache` is the folder for the far view.
    pub fn open(
        path: &Path,
        dimension: Option<&str>,
        looks: Arc<Looks>,
        cache: Option<PathBuf>,
    ) -> Result<Arc<Self>> {
        let location = Location::find(path, dimension)?;
        let (store, mut warnings) = (Store::new(location.regions.clone()), Vec::new());
        let level = location
            .world
            .as_ref()
            .filter(|it| it.join("level.dat").exists())
            .map_or(Ok(Level::default()), Level::read);
        let level = level.unwrap_or_else(|cause| {
            warnings.push(format!("{}: level.dat was ignored: {cause}", path.display()));
            Level::default()
        });
        store.kinds.modded.get_or_init(|| level.modded);
        let [player, spawn] = [level.player, level.spawn]
            .map(|it| it.filter(|it| it.dimension == location.dimension));
        let wished =
            player.as_ref().or(spawn.as_ref()).map(|it| it.feet.floor().as_ivec3().xz() >> 4);
        let sample = Sample::near(&store, wished.unwrap_or_default());
        if let Some(damage) = (sample.read == 0).then(|| store.take_warning()).flatten() {
            let cause = format!("{}: nothing of it can be read: {damage}", path.display());
            return Err(Error::new(ErrorKind::Input, cause));
        } else if sample.columns.is_empty() {
            warnings.push(format!(
                "{}: there is nothing to show: of {} chunks that were looked at, {} are unfinished, {} are damaged, and the rest are empty",
                path.display(), sample.tried, sample.begun, sample.tried - sample.read
            ));
        }
        let sky = Sky::of(&location.dimension);
        let first_view = (player.and_then(|it| view_from(&store, &it, false)))
            .or_else(|| view_from(&store, &spawn?, sky != Sky::Nether))
            .map(|saved| or_better(&store, saved, sky == Sky::Nether))
            .or_else(|| sample.best_view(&store, sky == Sky::Nether));

        let spans = sample
            .columns
            .iter()
            .map(|(_, column)| [column.span[0] * SIDE, (column.span[1] + 1) * SIDE - 1]);
        let [bottom, top] =
            spans.fold(HEIGHTS, |all, one| [all[0].min(one[0]), all[1].max(one[1])]);
        let far_sea = sky == Sky::Overworld && sample.suits_a_sea();
        let offer = Offer { far_view: sky != Sky::Nether, far_sea, ..Offer::endless(bottom..=top) };
        let blocks = BlockTable::new();
        // Shaders would otherwise be compiled anew as each kind of block first comes into range.
        for name in ["lantern", "pane", "tuft", "water"] {
            blocks.add(Block::standard(name)?)?;
        }
        let world = Arc::new(Self {
            far_view: FarView::new(cache, far_sea),
            palette: Palette::new(looks, blocks),
            changes: Mutex::default(),
            warnings: Mutex::new(warnings),
            location,
            store,
            offer,
            first_view,
        });
        let watched = Arc::downgrade(&world);
        // Without this thread the world still works, but stays as it was first read.
        let _ =
            std::thread::Builder::new().name("watch regions".into()).spawn(move || watch(&watched));
        Ok(world)
    }

    pub fn blocks(&self) -> &BlockTable {
        &self.palette.blocks
    }

    pub fn dimension(&self) -> &str {
        &self.location.dimension
    }

    /// The folder of its regions, or the only one.
    pub fn regions(&self) -> &Path {
        self.location.regions.path()
    }

    fn sky(&self) -> Sky {
        Sky::of(&self.location.dimension)
    }

    fn refresh(&self) {
        let changed = self.store.refresh();
        changed.iter().for_each(|chunk| self.far_view.forget(region_of(*chunk)));
        let Region { min, max } = self.offer.bounds;
        // Tints are blended, and blocks joined, across the borders.
        let cells = |chunk: IVec2| Region {
            min: (chunk * SIDE - 8).extend(min.y).xzy(),
            max: (chunk * SIDE + SIDE + 7).extend(max.y).xzy(),
        };
        self.changes
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(changed.into_iter().map(cells));
    }
}

/// The `level.dat` of the world that a path leads into.
pub fn level_file(path: &Path) -> Option<Entry> {
    let location = is_world(path).then(|| Location::find(path, None).ok())??;
    Some(location.world?.join("level.dat"))
}

fn watch(world: &Weak<World>) {
    loop {
        std::thread::sleep(WATCH_PERIOD);
        let Some(world) = world.upgrade() else { return };
        world.refresh();
    }
}

impl Sky {
    fn of(dimension: &str) -> Self {
        match dimension {
            NETHER => Self::Nether,
            END => Self::End,
            _ => Self::Overworld,
        }
    }
}

impl Extras for World {
    fn entities(&self, cells: Region) -> Vec<Entity> {
        entities::within(&self.store, &self.palette.looks, cells, self.offer.bounds)
    }

    /// Its dimension's sky, and the level at which the far sea meets
    /// the water of the chunks.
    fn look(&self) -> Vec<Change> {
        let sky: &[_] = match self.sky() {
            Sky::Overworld => &[],
            Sky::Nether => &[
                ("sky.model", "uniform"),
                ("sky.colour", "ff7a50"),
                ("sky.radiance", "0.06"),
                ("sun.irradiance", "0"),
            ],
            Sky::End => &[
                ("sky.model", "uniform"),
                ("sky.colour", "b49ae0"),
                ("sky.radiance", "0.05"),
                ("sun.colour", "e8dcff"),
                ("sun.irradiance", "0.5"),
            ],
        };
        let sea_level = SEA_LEVEL.to_string();
        let all = sky.iter().copied().chain([("world.sea_level", &*sea_level)]);
        all.map(|(key, value)| Change::parse(key, value).expect("the setting is declared"))
            .collect()
    }
}

impl Source for World {
    fn offer(&self) -> Offer {
        self.offer
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        let patch = Patch::new(&self.store, &self.palette, cells.region());
        cells.try_adopt(|origin: IVec3, width| patch.volume(origin, width))
    }

    fn far_view(&self, tile: &mut FarTile) -> Result<()> {
        self.far_view.fill(tile, &self.store, &self.palette.looks);
        Ok(())
    }

    fn first_view(&self) -> Option<Camera> {
        self.first_view
    }

    fn changes(&self, known: usize) -> Vec<Region> {
        self.changes
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(known..)
            .unwrap_or_default()
            .to_vec()
    }

    fn take_warnings(&self) -> Vec<String> {
        let mut warnings =
            std::mem::take(&mut *self.warnings.lock().unwrap_or_else(PoisonError::into_inner));
        if self.store.kinds.is_full() {
            self.store.warn_once(block_entity::too_many());
        }
        warnings.extend(self.store.take_warning());
        warnings.extend(self.palette.looks.take_warnings());
        warnings
    }
}
