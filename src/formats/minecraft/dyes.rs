//! The game's sixteen dyes.

use super::tag::{Tag, name};

pub struct Dye {
    pub name: &'static str,
    /// In sRGB: of cloth, and of the letters on a sign.
    pub cloth: u32,
    pub ink: u32,
}

const fn dye(name: &'static str, cloth: u32, ink: u32) -> Dye {
    Dye { name, cloth, ink }
}

/// In the order of their numbers.
pub const DYES: [Dye; 16] = [
    dye("white", 0xf9fffe, 0xffffff),
    dye("orange", 0xf9801d, 0xff681f),
    dye("magenta", 0xc74ebd, 0xff00ff),
    dye("light_blue", 0x3ab3da, 0x9ac0cd),
    dye("yellow", 0xfed83d, 0xffff00),
    dye("lime", 0x80c71f, 0xbfff00),
    dye("pink", 0xf38baa, 0xff69b4),
    dye("gray", 0x474f52, 0x808080),
    dye("light_gray", 0x9d9d97, 0xd3d3d3),
    dye("cyan", 0x169c9c, 0x00ffff),
    dye("purple", 0x8932b8, 0xa020f0),
    dye("blue", 0x3c44aa, 0x0000ff),
    dye("brown", 0x835432, 0x8b4513),
    dye("green", 0x5e7c16, 0x00ff00),
    dye("red", 0xb02e26, 0xff0000),
    dye("black", 0x1d1d21, 0x000000),
];

impl Dye {
    pub fn named(name: &str) -> Option<&'static Self> {
        DYES.iter().find(|dye| dye.name == name)
    }

    /// By its name or its number.
    pub fn of(tag: &Tag) -> Option<&'static Self> {
        tag.as_u64().map_or_else(|| Self::named(name(tag)), |number| DYES.get(number as usize))
    }

    /// By the number that banners gave it up to version 1.12.
    pub fn of_reversed(tag: &Tag) -> Option<&'static Self> {
        DYES.iter().rev().nth(tag.as_u64()? as usize)
    }
}
