//! What lies under a scene's edits, and how the settings shape it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::content::Content;
use super::recipe::Recipe;
use super::shared::Shared;
use crate::Result;
use crate::cells::{BlockTable, CellCache, CheckedSource};
use crate::settings::Settings;

/// Makes the content that a recipe describes, with the ids of a table.
pub type Generator = fn(Recipe, &BlockTable) -> Content;

#[derive(Clone)]
pub struct Ground {
    /// With a generator, that of the default settings.
    pub content: Content,
    generator: Option<Generator>,
    /// The recipe that was edited or saved. Until there is one, each frame's settings decide.
    pinned: Shared<Option<Recipe>>,
    /// The program has taken the content's look into its settings, and may have changed it since.
    has_given_look: Arc<AtomicBool>,
    /// For reading single cells, with the recipe that it was made for.
    cache: Shared<Option<(Option<Recipe>, CellCache)>>,
}

impl Ground {
    pub fn new(content: Content, generator: Option<Generator>) -> Self {
        let (pinned, has_given_look, cache) = Default::default();
        Self { content, generator, pinned, has_given_look, cache }
    }

    /// The same with other cells or blocks.
    pub fn with_source(&self, source: CheckedSource) -> Self {
        let content = Content { source, ..self.content.clone() };
        Self { content, cache: Shared::default(), ..self.clone() }
    }

    /// A copy that a later pin does not reach.
    pub fn snapshot(&self) -> Self {
        Self { pinned: self.pinned.snapshot(), ..self.clone() }
    }

    pub fn blocks(&self) -> &BlockTable {
        &self.content.source.blocks
    }

    pub fn follows_a_recipe(&self) -> bool {
        self.generator.is_some()
    }

    /// All of `settings` that the cells depend on: while this stays, so do they.
    pub fn recipe(&self, settings: &Settings) -> Option<Recipe> {
        self.generator.map(|_| self.pinned().unwrap_or_else(|| Recipe::new(settings)))
    }

    /// The content as `settings` shape it. Its blocks are in use from then on.
    pub fn under(&self, settings: &Settings) -> Content {
        match self.generator.zip(self.recipe(settings)) {
            Some((generate, recipe)) => generate(recipe, self.blocks()),
            None => self.content.clone(),
        }
    }

    pub fn pinned(&self) -> Option<Recipe> {
        self.pinned.lock().clone()
    }

    pub fn pin(&self, recipe: Option<Recipe>) {
        *self.pinned.lock() = recipe;
    }

    /// Makes `settings` those that the ground is drawn with.
    pub fn complete(&self, settings: &mut Settings) {
        self.pinned().inspect(|recipe| recipe.write_to(settings));
        if !self.has_given_look.load(Ordering::Relaxed) {
            self.apply_look(settings);
        }
    }

    /// Applies the content's look now, and leaves it out of [`Self::complete`] from then on.
    pub fn give_look(&self, settings: &mut Settings) {
        self.has_given_look.store(true, Ordering::Relaxed);
        self.apply_look(settings);
    }

    /// Lends `reader` the cells, and fails if the source did meanwhile.
    pub fn read<T>(
        &self,
        settings: &Settings,
        reader: impl FnOnce(&mut CellCache) -> T,
    ) -> Result<T> {
        let (recipe, mut cache) = (self.recipe(settings), self.cache.lock());
        cache.take_if(|(known, _)| *known != recipe);
        let anew = || (recipe, CellCache::new(self.under(settings).source));
        let (_, cells) = cache.get_or_insert_with(anew);
        let found = reader(cells);
        cells.take_failure().map(|()| found)
    }

    /// Settings that are not at their defaults stay.
    fn apply_look(&self, settings: &mut Settings) {
        for change in self.content.extras.look() {
            if settings.get(change.field) == Settings::default().get(change.field) {
                change.apply(settings);
            }
        }
    }
}
