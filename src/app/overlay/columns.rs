//! A card of rows that always shows all of them: it takes more columns, and then smaller type.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, Context, FontId, Id, LayerId, Order, Painter, Rect, Vec2, vec2};

use super::theme;

const ROW: Vec2 = vec2(204.0, 15.0);
const GUTTER: f32 = 18.0;
const PADDING: Vec2 = vec2(12.0, 8.0);
/// Type comes in this many sizes, since each takes room in the font atlas.
const SIZES: u8 = 20;

/// Where the rows lie.
#[derive(Clone, Copy, Debug)]
pub struct Columns {
    pub card: Rect,
    rows_in_column: usize,
    scale: f32,
}

impl Columns {
    /// The largest type, and then the fewest columns, at which `rows` fit into the top right corner
    /// of `room`. The first `head_rows` stay in one column.
    pub fn fit(rows: usize, head_rows: usize, room: Rect) -> Self {
        let room = room.shrink(theme::MARGIN);
        let with = |scale: f32, columns: usize| {
            let rows_in_column = rows.div_ceil(columns).max(head_rows);
            let content =
                vec2(columns as f32 * (ROW.x + GUTTER) - GUTTER, rows_in_column as f32 * ROW.y);
            let card =
                Align2::RIGHT_TOP.anchor_size(room.right_top(), scale * (content + 2.0 * PADDING));
            Self { card, rows_in_column, scale }
        };
        let scales = (1..=SIZES).rev().map(|size| f32::from(size) / f32::from(SIZES));
        let mut all = scales
            .flat_map(|scale| (1..=rows.div_ceil(head_rows)).map(move |count| with(scale, count)));
        let fits = |it: &Self| it.card.width() <= room.width() && it.card.height() <= room.height();
        all.find(fits).unwrap_or_else(|| with(1.0 / f32::from(SIZES), 1))
    }

    pub fn is_shrunk(&self) -> bool {
        self.scale < 1.0
    }

    fn row(&self, index: usize) -> Rect {
        let place =
            vec2((index / self.rows_in_column) as f32, (index % self.rows_in_column) as f32);
        let corner = PADDING + place * (ROW + vec2(GUTTER, 0.0));
        Rect::from_min_size(self.card.min + self.scale * corner, self.scale * ROW)
    }
}

/// Paints the card, and then fills its rows in turn.
pub struct Sheet {
    pub painter: Painter,
    columns: Columns,
    next: usize,
}

impl Sheet {
    pub fn new(context: &Context, name: &str, columns: Columns) -> Self {
        let painter = context.layer_painter(LayerId::new(Order::Middle, Id::new(name)));
        painter.rect_filled(columns.card, 6, theme::PANEL);
        Self { painter, columns, next: 0 }
    }

    /// The area of the next `rows`.
    pub fn take(&mut self, rows: usize) -> Rect {
        self.next += rows;
        self.columns.row(self.next - rows).union(self.columns.row(self.next - 1))
    }

    pub fn figures(&self, size: f32) -> FontId {
        FontId::monospace(size * self.columns.scale)
    }

    fn words(&self, size: f32) -> FontId {
        FontId::proportional(size * self.columns.scale)
    }

    pub fn text(&mut self, rows: usize, size: f32, colour: Color32, text: &str) {
        let area = self.take(rows);
        let mut job = LayoutJob::simple_singleline(text.to_owned(), self.words(size), colour);
        job.wrap = TextWrapping::truncate_at_width(area.width());
        self.painter.galley(area.min, self.painter.layout_job(job), colour);
    }

    pub fn line(&mut self, swatch: Option<Color32>, name: &str, value: &str) {
        let (row, radius) = (self.take(1), 4.0 * self.columns.scale);
        let mut start = row.left_center();
        if let Some(colour) = swatch {
            self.painter.circle_filled(start + vec2(radius, 0.0), radius, colour);
            start.x += 3.5 * radius;
        }
        self.painter.text(start, Align2::LEFT_CENTER, name, self.words(13.0), theme::MUTED);
        self.painter.text(
            row.right_center(),
            Align2::RIGHT_CENTER,
            value,
            self.figures(12.0),
            theme::TEXT,
        );
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn every_row_lies_in_the_room_and_type_shrinks_only_in_a_small_one(
            rows in 21..56_usize, width in 160.0..2000.0_f32, height in 90.0..1200.0_f32,
        ) {
            let room = Rect::from_min_size([30.0, 0.0].into(), vec2(width, height));
            let columns = Columns::fit(rows, 11, room);
            prop_assert!((0..rows).all(|row| room.contains_rect(columns.row(row))));
            prop_assert_eq!(columns.row(0).left(), columns.row(10).left());
            prop_assert!(!columns.is_shrunk() || width < 700.0 || height < 330.0);
        }
    }
}
