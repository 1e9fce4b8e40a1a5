//! The blocks to build with: each as it looks, with its name, in groups that a search narrows.

use std::collections::HashMap;

use egui::{
    Align, Color32, ColorImage, FontId, Rect, Sense, TextEdit, TextureHandle, TextureOptions, Ui,
    Vec2, pos2, text::LayoutJob, vec2,
};

use crate::app::Session;
use crate::app::overlay::{hud, theme};
use crate::{Block, BlockId, palette_groups};

/// In points.
const ICON: f32 = 44.0;
const TILE: Vec2 = vec2(76.0, 76.0);
const ICON_PIXELS: u32 = 64;

#[derive(Default)]
pub struct Picker {
    search: String,
    /// Each is painted when it first scrolls into view.
    icons: HashMap<BlockId, TextureHandle>,
}

impl Picker {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        theme::caption(ui, &format!("Block: {}", hud::block_name(session)));
        let field = TextEdit::singleline(&mut self.search).hint_text("Search blocks");
        ui.add(field.desired_width(f32::INFINITY));
        let table = session.scene().blocks();
        let groups = matching(&self.search, &table);
        if groups.is_empty() {
            ui.label(theme::muted("No block has that name."));
        }
        for (group, ids) in groups {
            ui.label(theme::muted(group).small());
            ui.horizontal_wrapped(|ui| {
                for id in ids {
                    if self.tile(ui, id, &table[usize::from(id)], id == session.builder.block) {
                        session.builder.block = id;
                    }
                }
            });
        }
    }

    /// Returns whether it was clicked.
    fn tile(&mut self, ui: &mut Ui, id: BlockId, block: &Block, is_chosen: bool) -> bool {
        let (place, response) = ui.allocate_exact_size(TILE, Sense::click());
        if !ui.is_rect_visible(place) {
            return false;
        }
        let icon = self.icons.entry(id).or_insert_with(|| {
            let pixels = block.icon(ICON_PIXELS);
            let image = ColorImage::from_rgba_unmultiplied(
                [ICON_PIXELS as usize; 2],
                pixels.as_flattened(),
            );
            ui.ctx().load_texture(block.kind(), image, TextureOptions::LINEAR)
        });
        let (painter, look) = (ui.painter(), ui.style().interact_selectable(&response, is_chosen));
        painter.rect_filled(place, 4, look.bg_fill);
        let picture = Rect::from_center_size(
            place.center_top() + vec2(0.0, 2.0 + ICON / 2.0),
            Vec2::splat(ICON),
        );
        painter.image(
            icon.id(),
            picture,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        let name = theme::title(block.label());
        let name = LayoutJob::simple(name, FontId::proportional(11.0), theme::TEXT, TILE.x - 4.0);
        let name = painter.layout_job(LayoutJob { halign: Align::Center, ..name });
        painter.galley(picture.center_bottom() + vec2(0.0, 1.0), name, theme::TEXT);
        response.clicked()
    }
}

/// The blocks whose name or group holds every word of `search`, without the groups that have none.
fn matching(search: &str, table: &[Block]) -> Vec<(&'static str, Vec<BlockId>)> {
    let (search, mut groups) = (search.to_lowercase().replace('_', " "), palette_groups());
    for (group, ids) in &mut groups {
        ids.retain(|&id| {
            let text = format!("{} {group}", table[usize::from(id)].label()).to_lowercase();
            search.split_whitespace().all(|word| text.contains(word))
        });
    }
    groups.retain(|(_, ids)| !ids.is_empty());
    groups
}

#[cfg(test)]
#[test]
fn a_search_finds_blocks_by_the_words_of_their_names_and_groups() {
    let table = crate::Scene::empty().blocks();
    let found = |search| {
        let ids = matching(search, &table).into_iter().flat_map(|(_, ids)| ids);
        Vec::from_iter(ids.map(|id| table[usize::from(id)].kind()))
    };
    assert_eq!(found(" Stairs  BRICK"), ["brick_stairs", "brick_slab"]);
    assert_eq!(found("torch"), ["stick_torch", "wall_torch"]);
    assert_eq!((found("granite").len(), found("").len()), (0, crate::palette().count()));
}
