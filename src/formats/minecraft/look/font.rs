//! The pictures of letters: a pack's, or else those of the public-domain X11 font 6x10.

use std::collections::HashMap;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{self, MonoFont};
use embedded_graphics::prelude::{OriginDimensions, Point};
use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};

use super::canvas::{Canvas, Sheet};
use crate::formats::minecraft::pack::Archives;
use crate::formats::minecraft::pack::font::{self, Cutting};

/// Latin with the accents of Europe, Cyrillic and Greek.
const OWN: [MonoFont; 10] = [
    mono_font::iso_8859_1::FONT_6X10,
    mono_font::iso_8859_2::FONT_6X10,
    mono_font::iso_8859_3::FONT_6X10,
    mono_font::iso_8859_4::FONT_6X10,
    mono_font::iso_8859_5::FONT_6X10,
    mono_font::iso_8859_7::FONT_6X10,
    mono_font::iso_8859_9::FONT_6X10,
    mono_font::iso_8859_13::FONT_6X10,
    mono_font::iso_8859_14::FONT_6X10,
    mono_font::iso_8859_16::FONT_6X10,
];
/// Lengths are in the game's pixels of text, of which a capital has 7 rows.
const OWN_ASCENT: f32 = 8.0;
const SPACE: f32 = 4.0;

/// How a letter is drawn.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cut {
    pub is_bold: bool,
    pub outline: Outline,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Outline {
    None,
    Dark,
    /// Around black ink.
    Light,
}

#[derive(Clone)]
pub struct Glyph {
    /// With its lowest and its highest corner, from the start of its baseline.
    pub picture: Option<(Sheet, [Vec2; 2])>,
    pub advance: f32,
}

#[derive(Default)]
pub struct Font {
    of_packs: Option<HashMap<char, Cutting>>,
    glyphs: HashMap<(char, Cut), Glyph>,
}

impl Font {
    pub fn glyph(&mut self, archives: &Archives, letter: char, cut: Cut) -> Glyph {
        let of_packs = self.of_packs.get_or_insert_with(|| font::read(archives));
        let make = || match of_packs.get(&letter) {
            Some(Cutting { sheet, corner, size, height, ascent }) => {
                let ink = Canvas::cut_from(sheet, *corner, *size);
                glyph(&ink, height / ink.size.y as f32, *ascent, cut)
            }
            None => glyph(&own(letter), 1.0, OWN_ASCENT, cut),
        };
        self.glyphs.entry((letter, cut)).or_insert_with(make).clone()
    }
}

/// A letter that no font has is a box. One that only some pack gives a meaning is blank.
fn own(letter: char) -> Canvas {
    let is_private = matches!(letter, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..);
    let is_blank = letter.is_whitespace() || letter.is_control() || is_private;
    let index = |font: &MonoFont, letter| font.glyph_mapping.index(letter) as i32;
    let font = OWN.iter().find(|font| letter == '?' || index(font, letter) != index(font, '?'));
    let is_inked = |at: IVec2| match font {
        _ if is_blank => false,
        Some(font) => {
            let (in_row, index) = (font.image.size().width as i32 / 6, index(font, letter));
            let pixel = Point::new(index % in_row * 6 + at.x, index / in_row * 10 + at.y);
            font.image.pixel(pixel).is_some_and(|it| it.is_on())
        }
        None => at.x < 5 && (1..8).contains(&at.y) && (at.x % 4 == 0 || at.y % 6 == 1),
    };
    let first = (0..6).find(|&x| (0..10).any(|y| is_inked(IVec2::new(x, y)))).unwrap_or(0);
    let texel = |at: IVec2| Vec3::ONE.extend(is_inked(at + IVec2::X * first).into());
    Canvas::new(UVec2::new(6 - first as u32, 10), texel)
}

/// A texel of `ink` is `texel_size` wide.
fn glyph(ink: &Canvas, texel_size: f32, ascent: f32, cut: Cut) -> Glyph {
    let (size, has_ink) = (ink.size.as_ivec2(), |texel: &Vec4| texel.w >= 0.5);
    let last = (0..size.x).rfind(|&x| (0..size.y).any(|y| has_ink(&ink.at(IVec2::new(x, y)))));
    let Some(last) = last else { return Glyph { picture: None, advance: SPACE } };
    let pixel = (texel_size.recip().round() as i32).clamp(1, 16);
    let (boldness, margin) =
        (pixel * i32::from(cut.is_bold), pixel * i32::from(cut.outline != Outline::None));
    let stroke =
        |at: IVec2| [at, at - IVec2::X * boldness].map(|at| ink.at(at)).into_iter().find(has_ink);
    let (of_ink, of_outline) = if cut.outline == Outline::Light { (0.0, 1.0) } else { (1.0, 0.13) };

    let whole = IVec2::new(last + 1 + boldness, size.y) + 2 * margin;
    let canvas = Canvas::new(whole.as_uvec2(), |at| {
        let near = |step: i32| stroke(at + (IVec2::new(step % 3, step / 3) - 2) * margin);
        match stroke(at - margin) {
            Some(texel) => (texel.truncate() * of_ink).extend(1.0),
            None => Vec3::splat(of_outline).extend((0..9).any(|step| near(step).is_some()).into()),
        }
    });
    let top_left = Vec2::new(0.0, ascent) + texel_size * margin as f32 * Vec2::new(-1.0, 1.0);
    let extent = texel_size * whole.as_vec2();
    Glyph {
        picture: Some((canvas.sheet(), [top_left - Vec2::Y * extent, top_left + Vec2::X * extent])),
        advance: (texel_size * (last + 1 + boldness) as f32).round() + 1.0,
    }
}

#[cfg(test)]
#[test]
fn accented_latin_greek_and_cyrillic_each_have_a_picture_of_their_own() {
    let bits = |letter| {
        let canvas = own(letter);
        Vec::from_iter((0..60).map(|at| canvas.at(IVec2::new(at % 6, at / 6)).w > 0.0))
    };
    let letters = "e?éěęßøłőșğλΩξЖяїђ€中 ";
    let pictures: std::collections::HashSet<_> = letters.chars().map(bits).collect();
    assert_eq!(pictures.len(), letters.chars().count());
    assert_eq!((bits('中'), bits('\u{e123}')), (bits('あ'), bits(' ')));
}
