//! The PNG files of packs, with their animations and labPBR maps, as sprites.

use std::io::Cursor;

use glam::{UVec2, Vec2};
use serde::Deserialize;

use super::archive::{Archives, Resource};
use crate::Result;
use crate::cells::colour::from_srgb;
use crate::cells::textures::sprite::{Sprite, Texel, glow_by_brightness};
use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::past_limit;

/// Larger textures are sampled down to this side, and animated ones to half of it.
pub const WIDEST: u32 = 256;
/// Of all frames of a sprite. A long animation is sampled down further to keep within this.
const MOST_TEXELS: u32 = 1 << 20;
/// labPBR allows a quarter of a block, but steps of whole texels look best at less.
const RELIEF_DEPTH: f32 = 0.08;
/// The lowest reflectance that stands for a metal.
const FIRST_METAL: u8 = 230;
/// Of a strip that comes without its description.
const DEFAULT_TICKS: u32 = 2;

pub struct Image {
    pub size: UVec2,
    pixels: Vec<[u8; 4]>,
}

impl Image {
    /// A texture of the packs, as in `block/stone`.
    pub fn find(archives: &Archives, name: &str) -> Option<Self> {
        archives
            .find_all("textures", name, ".png")
            .find_map(|file| archives.or_warn(Self::decode(&file)))
    }

    fn decode(file: &Resource) -> Result<Self> {
        let damaged = |cause| file.refusal(format!("it is no PNG, or is damaged: {cause}"));
        let mut decoder = png::Decoder::new(Cursor::new(&file.bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(damaged)?;
        let size = UVec2::from(reader.info().size());
        if size.as_u64vec2().element_product() > limits::TEXELS {
            return Err(file.refusal(format!(
                "{}, at {}x{}",
                past_limit(limits::TEXELS, "texels"),
                size.x,
                size.y
            )));
        }
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let frame = reader.next_frame(&mut bytes).map_err(damaged)?;
        let pixel = |samples: &[u8]| match *samples {
            [grey] => [grey, grey, grey, 255],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            _ => [samples[0], samples[1], samples[2], samples[3]],
        };
        let pixels =
            bytes[..frame.buffer_size()].chunks_exact(frame.color_type.samples()).map(pixel);
        Ok(Self { size: UVec2::new(frame.width, frame.height), pixels: pixels.collect() })
    }

    /// `place` runs from 0 to 1.
    pub fn at(&self, place: Vec2) -> [u8; 4] {
        let pixel = (place * self.size.as_vec2()).as_uvec2().min(self.size - 1);
        self.pixels[(pixel.y * self.size.x + pixel.x) as usize]
    }

    /// A map beside an animated texture may be a single frame.
    fn in_frame(&self, grid: UVec2, frame: u32, place: Vec2) -> [u8; 4] {
        let grid = if self.size.x == self.size.y && grid.x != grid.y { UVec2::ONE } else { grid };
        let corner = UVec2::new(frame % grid.x, frame / grid.x % grid.y);
        self.at((corner.as_vec2() + place) / grid.as_vec2())
    }
}

#[derive(Deserialize)]
struct Description {
    animation: Option<Animation>,
}

#[derive(Default, Deserialize)]
struct Animation {
    frametime: Option<f32>,
    width: Option<u32>,
    height: Option<u32>,
    #[serde(default)]
    frames: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Step {
    Index(u32),
    Timed { index: u32, time: Option<f32> },
}

/// A sprite, and whether its maps make some of it glow.
pub struct Loaded {
    pub sprite: Sprite,
    pub glows: bool,
}

/// The texture of that name. Its maps also apply to `drawn`, which stands in for missing colours.
pub fn load(archives: &Archives, name: &str, drawn: Option<Sprite>) -> Option<Loaded> {
    let [normal, specular] = ["_n", "_s"].map(|map| Image::find(archives, &format!("{name}{map}")));
    let read = |file: Resource| {
        let colour = archives.or_warn(Image::decode(&file))?;
        let description =
            archives.find("textures", name, ".png.mcmeta").filter(|it| it.pack >= file.pack);
        let description = description.and_then(|it| archives.or_warn(it.json::<Description>()));
        let layout = archives.or_warn(layout(
            &file,
            colour.size,
            description.and_then(|it| it.animation),
        ))?;
        Some((colour, layout))
    };
    let mut frames: Vec<Vec<Texel>> = Vec::new();
    let (side, grid, timing) =
        match (archives.find_all("textures", name, ".png").find_map(read), drawn) {
            (Some((colour, (grid, timing))), _) => {
                let widest = if grid == UVec2::ONE { WIDEST } else { WIDEST / 2 };
                let widest =
                    widest.min(1 << (MOST_TEXELS / grid.element_product()).isqrt().ilog2());
                let side = (colour.size / grid).max_element().next_power_of_two().min(widest);
                for frame in 0..grid.element_product() {
                    let texel = |[red, green, blue, alpha]: [u8; 4]| {
                        Texel::flat(from_srgb([red, green, blue]), f32::from(alpha) / 255.0)
                    };
                    let in_frame = |place| {
                        (UVec2::new(frame % grid.x, frame / grid.x).as_vec2() + place)
                            / grid.as_vec2()
                    };
                    frames.push(
                        places(side).map(|place| texel(colour.at(in_frame(place)))).collect(),
                    );
                }
                (side, grid, timing)
            }
            (None, Some(sprite)) if normal.is_none() && specular.is_none() => {
                return Some(Loaded { sprite, glows: false });
            }
            (None, Some(sprite)) => {
                frames.push(places(sprite.side).map(|place| sprite.at(place)).collect());
                (sprite.side, UVec2::ONE, (vec![0], 1))
            }
            (None, None) => return None,
        };

    let glows = specular.iter().flat_map(|it| &it.pixels).any(|pixel| emission(pixel[3]) > 0.0);
    let has_heights =
        normal.as_ref().is_some_and(|it| it.pixels.iter().any(|pixel| pixel[3] != it.pixels[0][3]));
    for (frame, texels) in (0..).zip(&mut frames) {
        glow_by_brightness(texels);
        for (texel, place) in texels.iter_mut().zip(places(side)) {
            if let Some([x, y, _, height]) =
                normal.as_ref().map(|it| it.in_frame(grid, frame, place))
            {
                texel.tilt = (Vec2::new(x.into(), y.into()) / 127.5 - 1.0).clamp_length_max(0.95);
                texel.height = if has_heights { f32::from(height) / 255.0 } else { 1.0 };
            }
            if let Some([smooth, reflectance, _, glow]) =
                specular.as_ref().map(|it| it.in_frame(grid, frame, place))
            {
                // Ours is perceptual, and so the root of labPBR's.
                texel.roughness = 1.0 - f32::from(smooth) / 255.0;
                texel.metal = f32::from(reflectance >= FIRST_METAL);
                texel.glow = if glows { emission(glow) } else { texel.glow };
            }
        }
    }
    let ((sequence, ticks), depth) = (timing, RELIEF_DEPTH * f32::from(has_heights));
    let sprite = Sprite {
        sequence,
        ticks,
        depth,
        has_finish: specular.is_some(),
        ..Sprite::new(side, frames)
    };
    Some(Loaded { sprite, glows })
}

fn emission(alpha: u8) -> f32 {
    f32::from(alpha % 255) / 254.0
}

fn places(side: u32) -> impl Iterator<Item = Vec2> {
    (0..side * side).map(move |at| (UVec2::new(at % side, at / side).as_vec2() + 0.5) / side as f32)
}

/// The columns and rows of frames, the frame of each step, and the ticks of a step.
fn layout(
    file: &Resource,
    size: UVec2,
    animation: Option<Animation>,
) -> Result<(UVec2, (Vec<u16>, u16))> {
    // The game's own blocks have square textures, while a mod's may be tall and still.
    let is_of_game = file.place.contains("assets/minecraft/textures/block");
    let is_strip = is_of_game && size.y > size.x && size.y.is_multiple_of(size.x);
    let guessed = || Animation { frametime: Some(DEFAULT_TICKS as f32), ..Animation::default() };
    let Some(animation) = animation.or_else(|| is_strip.then(guessed)) else {
        return Ok((UVec2::ONE, (vec![0], 1)));
    };
    let frame = match (animation.width, animation.height) {
        (None, None) => UVec2::splat(size.min_element()),
        (width, height) => UVec2::new(width.unwrap_or(size.x), height.unwrap_or(size.y)),
    };
    let grid = size / frame.clamp(UVec2::ONE, size);
    let count = grid.element_product();
    if count as usize > limits::FRAMES || animation.frames.len() > 8 * limits::FRAMES {
        return Err(file.refusal(past_limit(limits::FRAMES, "frames")));
    }
    let ticks =
        |time: Option<f32>| time.or(animation.frametime).unwrap_or(1.0).clamp(1.0, 6000.0) as u32;
    let steps = animation.frames.iter().map(|step| match *step {
        Step::Index(index) => (index, ticks(None)),
        Step::Timed { index, time } => (index, ticks(time)),
    });
    let mut steps: Vec<_> = steps.filter(|(index, _)| *index < count).collect();
    if steps.is_empty() {
        steps.extend((0..count).map(|index| (index, ticks(None))));
    }
    // All steps last equally long, so a long frame takes several.
    let divides = |tick: &u32| steps.iter().all(|(_, time)| time.is_multiple_of(*tick));
    let total: u32 = steps.iter().map(|(_, time)| time).sum();
    let tick = (1..=steps[0].1).rev().find(divides).unwrap_or(1).max(total / 4096);
    let sequence = steps
        .iter()
        .flat_map(|&(index, time)| std::iter::repeat_n(index as u16, time.div_ceil(tick) as usize));
    Ok((grid, (sequence.collect(), tick as u16)))
}
