//! The sites of a terrain. Each is planned once, whole, and kept.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use glam::IVec2;
use lru::LruCache;

use super::site::{Kind, Site};
use super::{Terrain, caves, ruins, village};
use crate::cells::Area;
use crate::scene::Recipe;

/// The sites of a square this wide are kept, which is more than the finest far view covers.
const KEPT_WIDTH: i32 = 2048;

type Plan = Arc<OnceLock<Option<Arc<Site>>>>;

/// The sites that were needed lately, by kind and cell. No answer depends on what it holds.
pub struct Atlas([Mutex<LruCache<IVec2, Plan>>; Kind::ALL.len()]);

impl Atlas {
    fn new() -> Self {
        Self(Kind::ALL.map(|kind| {
            let across = NonZeroUsize::MIN.saturating_add((KEPT_WIDTH / kind.cell()) as usize);
            Mutex::new(LruCache::new(across.saturating_mul(across)))
        }))
    }

    /// Chunks, the far view and collisions each have a terrain, and share their plans.
    pub fn shared(recipe: &Recipe) -> Arc<Self> {
        static IN_USE: Mutex<Vec<(Recipe, Weak<Atlas>)>> = Mutex::new(Vec::new());
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|(_, atlas)| atlas.strong_count() > 0);
        let known = in_use.iter().find(|(known, _)| known == recipe);
        known.and_then(|(_, atlas)| atlas.upgrade()).unwrap_or_else(|| {
            let atlas = Arc::new(Self::new());
            in_use.push((recipe.clone(), Arc::downgrade(&atlas)));
            atlas
        })
    }

    fn plan(&self, kind: Kind, cell: IVec2) -> Plan {
        let mut plans = self.0[kind as usize].lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(plans.get_or_insert(cell, Plan::default))
    }
}

impl Terrain {
    /// The site in one cell of a kind's grid. Generator 1 has none.
    pub fn site(&self, kind: Kind, cell: IVec2) -> Option<Arc<Site>> {
        if self.settings.version == 1 {
            return None;
        }
        let plan = || match kind {
            Kind::Overhang => caves::plan_overhang(self, cell),
            Kind::Cave => caves::plan(self, cell),
            Kind::Ruin => ruins::plan(self, cell),
            Kind::Village => village::plan(self, cell),
        };
        self.atlas.plan(kind, cell).get_or_init(|| plan().map(Arc::new)).clone()
    }

    /// The sites of one kind that reach into `area`.
    pub fn sites(&self, kind: Kind, area: Area) -> impl Iterator<Item = Arc<Site>> {
        let sites = area.cells(kind.cell()).columns().filter_map(move |cell| self.site(kind, cell));
        sites.filter(move |site| site.area.overlaps(area))
    }
}
