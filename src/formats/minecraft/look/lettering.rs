//! Text as elements: one flat face for each letter, so that all signs share the same few sprites.

use std::f32::consts::PI;

use glam::{Affine3A, Vec2, Vec3};

use super::canvas::linear;
use super::font::{Cut, Glyph, Outline};
use super::store::{Store, flat, moved};
use crate::cells::form::{Elements, Face};
use crate::cells::{Paint, State};
use crate::formats::minecraft::dyes::Dye;
use crate::formats::minecraft::limits;
use crate::formats::minecraft::states::text_of;
use crate::formats::minecraft::text::{Style, hexadecimal, letters};

/// The radiance of white ink that glows.
const GLOW: f32 = 0.7;
/// Around black ink that glows.
const CREAM: u32 = 0xf0ebcc;
/// From the top of a line to its baseline, in pixels of text.
const ASCENT: f32 = 7.0;
/// How far letters lie before what they are written on, in blocks.
const LIFT: f32 = 0.003;
/// Of a pixel of a display's text, in blocks.
const DISPLAY_PIXEL: f32 = 0.025;
const DISPLAY_SPACING: f32 = 10.0;

/// The writing surface of a kind of sign that faces north.
pub struct Board {
    /// In sixteenths of the cell.
    middle: Vec3,
    thickness: f32,
    /// Of a pixel of text, in blocks. The rest is in such pixels.
    pixel: f32,
    width: f32,
    spacing: f32,
}

impl Board {
    /// By the name of its shape.
    pub fn of(shape: &str) -> Option<Self> {
        let standing = Self {
            middle: Vec3::new(8.0, 40.0 / 3.0, 8.0),
            thickness: 1.4,
            pixel: 1.0 / 96.0,
            width: 90.0,
            spacing: 10.0,
        };
        let middle = Vec3::new(8.0, 5.0, 8.0);
        match shape {
            "sign" => Some(standing),
            "wall_sign" => Some(Self { middle: Vec3::new(8.0, 25.0 / 3.0, 15.0), ..standing }),
            "hanging_sign" | "wall_hanging_sign" => {
                Some(Self { middle, thickness: 2.0, pixel: 0.9 / 64.0, width: 60.0, spacing: 9.0 })
            }
            _ => None,
        }
    }
}

/// A letter that is ready to be placed.
struct Inked {
    letter: char,
    glyph: Glyph,
    colour: Vec3,
    glows: bool,
}

fn width(line: &[Inked]) -> f32 {
    line.iter().map(|it| it.glyph.advance).sum()
}

/// Breaks at the last space that fits, or else within the word.
fn wrapped(mut rest: &[Inked], most: f32) -> Vec<&[Inked]> {
    let mut lines = Vec::new();
    while let Some(end) = (1..rest.len()).find(|&end| width(&rest[..=end]) > most) {
        let space = rest[..=end].iter().rposition(|it| it.letter == ' ');
        lines.push(&rest[..space.unwrap_or(end)]);
        rest = &rest[space.map_or(end, |space| space + 1)..];
    }
    lines.push(rest);
    lines
}

/// Facing +Z, from the top left corner of the line.
fn set(line: &[Inked], corner: Vec2) -> Elements {
    let (mut pen, mut elements) = (corner - ASCENT * Vec2::Y, Vec::new());
    for Inked { glyph, colour, glows, .. } in line {
        elements.extend(glyph.picture.as_ref().map(|(sheet, corners)| {
            let emission = GLOW * f32::from(*glows) * colour;
            let paint = Paint { colour: *colour, emission, ..sheet.paint() };
            flat(corners.map(|at| pen + at), Face { paint, is_one_sided: true, ..sheet.face() })
        }));
        pen.x += glyph.advance;
    }
    elements
}

impl Store {
    /// `plain` is the colour of letters that have none of their own.
    fn ink(&mut self, line: &str, most: usize, plain: u32, glows: bool) -> Vec<Inked> {
        let ink = |(letter, style): (char, Style)| {
            let (colour, outline) = match style.colour.unwrap_or(plain) {
                0 if glows => (CREAM, Outline::Light),
                colour => (colour, if glows { Outline::Dark } else { Outline::None }),
            };
            let glyph =
                self.font.glyph(&self.archives, letter, Cut { is_bold: style.is_bold, outline });
            Inked { letter, glyph, colour: linear(colour), glows }
        };
        letters(line, Style::default()).take(most).map(ink).collect()
    }

    /// Both sides of a sign that faces north.
    pub fn sign_text(&mut self, state: &State, board: &Board) -> Elements {
        let mut elements = Vec::new();
        for (side, turn) in [("front", PI), ("back", 0.0)] {
            let glows = state.is(&format!("{side}_glows"), "true");
            let dye = state.get(&format!("{side}_dye")).and_then(Dye::named).map_or(0, |it| it.ink);
            // Ink that does not glow has two fifths of each channel.
            let dull = u32::from_be_bytes(dye.to_be_bytes().map(|channel| channel / 5 * 2));
            let to_cell = Affine3A::from_translation(board.middle / 16.0)
                * Affine3A::from_rotation_y(turn)
                * Affine3A::from_translation(Vec3::Z * (board.thickness / 32.0 + LIFT))
                * Affine3A::from_scale(Vec3::splat(board.pixel));
            for (row, line) in [2.0, 1.0, 0.0, -1.0].into_iter().zip(text_of(state, side).lines()) {
                let line =
                    self.ink(line, limits::LINE_LETTERS, if glows { dye } else { dull }, glows);
                let fitting = wrapped(&line, board.width)[0];
                let corner = Vec2::new(-0.5 * width(fitting), row * board.spacing);
                elements.extend(moved(set(fitting, corner), to_cell));
            }
        }
        elements
    }

    /// Facing +Z, with the middle of its lower edge at the origin.
    pub fn display_text(&mut self, state: &State) -> Elements {
        let text = self.ink(&text_of(state, "text"), limits::DISPLAY_LETTERS, 0xff_ffff, false);
        let most = state.get("width").and_then(|it| it.parse().ok()).unwrap_or(f32::MAX);
        let lines =
            Vec::from_iter(text.split(|it| it.letter == '\n').flat_map(|it| wrapped(it, most)));
        let widest = lines.iter().map(|line| width(line)).fold(0.0, f32::max);
        let size = Vec2::new(widest, DISPLAY_SPACING * lines.len() as f32);
        let lean = match state.get("align") {
            Some("left") => 0.0,
            Some("right") => 1.0,
            _ => 0.5,
        };
        let rows = (0_u16..).zip(lines).flat_map(|(row, line)| {
            let left = lean * (widest - width(line)) - 0.5 * widest;
            set(line, Vec2::new(left, size.y - 1.0 - DISPLAY_SPACING * f32::from(row)))
        });
        let mut elements =
            moved(rows.collect(), Affine3A::from_translation(Vec3::Z * LIFT / DISPLAY_PIXEL));
        if let Some(colour) = state.get("background").and_then(hexadecimal) {
            let face =
                Face { is_one_sided: true, ..Face::new(self.plain_paint(linear(colour)), None) };
            elements.push(flat(
                [Vec2::new(-0.5 * widest - 1.0, 0.0), size * Vec2::new(0.5, 1.0)],
                face,
            ));
        }
        moved(elements, Affine3A::from_scale(Vec3::splat(DISPLAY_PIXEL)))
    }
}
