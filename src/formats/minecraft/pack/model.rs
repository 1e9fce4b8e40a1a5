//! JSON models: boxes with textures, which inherit from their parents.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, EulerRot, Quat, Vec2, Vec3};
use serde::Deserialize;
use serde_json::Value;

use super::archive::Archives;
use crate::cells::form::{Element, Face, around};
use crate::cells::{Paint, Surface};
use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::past_limit;
use crate::{Error, ErrorKind, Result};

const SIDES: [&str; 6] = ["east", "west", "up", "down", "south", "north"];
/// The game keeps boxes within one block of their cell. This leaves room for those that are turned.
const REACH: f32 = 4.0;

#[derive(Deserialize)]
struct File {
    parent: Option<String>,
    #[serde(default)]
    textures: HashMap<String, Value>,
    elements: Option<Vec<Cuboid>>,
    #[serde(default)]
    display: Value,
}

/// How an item is held.
#[derive(Clone, Copy, Deserialize)]
#[serde(default)]
pub struct Placing {
    pub rotation: Vec3,
    pub translation: Vec3,
    pub scale: Vec3,
}

impl Default for Placing {
    fn default() -> Self {
        Self { rotation: Vec3::ZERO, translation: Vec3::ZERO, scale: Vec3::ONE }
    }
}

impl Placing {
    /// Within the game's limits.
    pub fn pose(&self) -> Affine3A {
        let within = |vector: Vec3, most: f32| vector.clamp(Vec3::splat(-most), Vec3::splat(most));
        let Vec3 { x, y, z } = within(self.rotation, 1e4).map(f32::to_radians);
        let (turn, shift) =
            (Quat::from_euler(EulerRot::XYZ, x, y, z), within(self.translation, 80.0));
        Affine3A::from_scale_rotation_translation(within(self.scale, 4.0), turn, shift / 16.0)
    }
}

#[derive(Deserialize)]
pub struct Cuboid {
    from: Vec3,
    to: Vec3,
    rotation: Option<Rotation>,
    #[serde(default)]
    faces: HashMap<String, Side>,
    #[serde(default)]
    light_emission: f32,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Rotation {
    origin: Vec3,
    axis: String,
    angle: f32,
    x: f32,
    y: f32,
    z: f32,
    rescale: bool,
}

#[derive(Deserialize)]
struct Side {
    #[serde(default)]
    texture: String,
    uv: Option<[f32; 4]>,
    cullface: Option<String>,
    #[serde(default)]
    rotation: f32,
    tintindex: Option<f32>,
}

/// A model with all that it inherits.
#[derive(Default)]
pub struct Model {
    /// Its file, for messages.
    pub place: String,
    textures: HashMap<String, Value>,
    pub cuboids: Option<Vec<Cuboid>>,
    /// By their contexts, such as `head`.
    pub placings: HashMap<String, Placing>,
    /// The ancestor that no pack has, without its folder.
    pub missing_parent: Option<String>,
}

/// What a face asks to be painted with.
pub struct Request<'a> {
    /// `None` if its variable leads nowhere.
    pub texture: Option<&'a str>,
    pub is_tinted: bool,
    pub is_translucent: bool,
    /// From 0 to 1.
    pub glow: f32,
}

impl Model {
    pub fn load(archives: &Archives, name: &str) -> Result<Arc<Self>> {
        let (mut model, mut line) = (Self::default(), Vec::<String>::new());
        let mut next = Some(name.to_owned());
        while let Some(name) = next.take() {
            let name = name.trim_start_matches("minecraft:").to_owned();
            if line.contains(&name) {
                return Err(model
                    .refusal(format!("its parents form a circle: {} > {name}", line.join(" > "))));
            } else if line.len() >= limits::MODEL_DEPTH {
                return Err(model.refusal(past_limit(limits::MODEL_DEPTH, "parents")));
            }
            let Some(resource) = archives.find("models", &name, ".json") else {
                model.missing_parent = name.strip_prefix("block/").map(str::to_owned);
                break;
            };
            let file: File = resource.json()?;
            if line.is_empty() {
                model.place = resource.place;
            }
            for (variable, texture) in file.textures {
                model.textures.entry(variable).or_insert(texture);
            }
            for (context, placing) in
                HashMap::<_, _>::deserialize(&file.display).unwrap_or_default()
            {
                model.placings.entry(context).or_insert(placing);
            }
            (model.cuboids, next) = (model.cuboids.or(file.elements), file.parent);
            line.push(name);
        }
        Ok(Arc::new(model))
    }

    pub fn refusal(&self, cause: String) -> Error {
        Error::new(ErrorKind::Input, format!("{}: {cause}", self.place))
    }

    /// Follows a variable to its texture.
    pub fn request<'a>(&'a self, variable: &'a str) -> Result<Request<'a>> {
        let mut request =
            Request { texture: None, is_tinted: false, is_translucent: false, glow: 0.0 };
        let mut name = variable.trim_start_matches('#');
        for _ in 0..limits::MODEL_DEPTH {
            let Some(value) = self.textures.get(name) else { return Ok(request) };
            request.is_translucent |= value["force_translucent"] == true;
            let text = value.as_str().or(value["sprite"].as_str());
            match text.and_then(|text| text.strip_prefix('#')) {
                // Models often hand a variable on under its own name.
                Some(next) if next == name => return Ok(request),
                Some(next) => name = next,
                None => return Ok(Request { texture: text, ..request }),
            }
        }
        Err(self.refusal(format!(
            "its texture variable {:?} leads round in a circle",
            crate::settings::shorten(variable)
        )))
    }

    /// `None` if `paint` has none for some face.
    pub fn element(
        &self,
        cuboid: &Cuboid,
        paint: &mut dyn FnMut(Request) -> Option<Paint>,
    ) -> Result<Option<Element>> {
        let corners = [cuboid.from, cuboid.to].map(|corner| corner / 16.0);
        let pose = cuboid.rotation.as_ref().map_or(Affine3A::IDENTITY, Rotation::pose);
        let is_near = |corner: &Vec3| {
            pose.transform_point3(*corner).abs().cmple(Vec3::splat(REACH)).all()
                && corner.abs().max_element() <= REACH
        };
        if !corners.iter().all(is_near) {
            return Err(self.refusal(format!(
                "a box from {} to {} lies more than {REACH} blocks from its cell",
                cuboid.from, cuboid.to
            )));
        }
        // The game draws no face from behind. That is slower to trace, and only matters where a box
        // is inside out or far from closed.
        let is_one_sided = cuboid.faces.len() <= 2 || cuboid.to.cmplt(cuboid.from).any();
        let mut faces = [const { None }; 6];
        for (face, name) in faces.iter_mut().zip(SIDES) {
            let Some(side) = cuboid.faces.get(name) else { continue };
            let (is_tinted, glow) = (
                side.tintindex.is_some_and(|it| it >= 0.0),
                cuboid.light_emission.clamp(0.0, 15.0) / 15.0,
            );
            let Some(paint) = paint(Request { is_tinted, glow, ..self.request(&side.texture)? })
            else {
                return Ok(None);
            };
            let cullface =
                side.cullface.as_deref().map(|name| if name == "bottom" { "down" } else { name });
            *face = Some(Face {
                part: side.uv.map(|uv| {
                    [0, 2].map(|first| {
                        Vec2::from_slice(&uv[first..])
                            .clamp(Vec2::splat(-256.0), Vec2::splat(256.0))
                            / 16.0
                    })
                }),
                is_one_sided: is_one_sided && paint.surface != Surface::Glass,
                paint,
                turns: quarter_turns(side.rotation),
                hidden_from: SIDES
                    .iter()
                    .position(|it| Some(*it) == cullface)
                    .map(|side| side as u8),
            });
        }
        Ok(Some(Element { corners, pose, faces }))
    }
}

/// From 0 to 3, even for a number that is not finite.
pub fn quarter_turns(degrees: f32) -> u8 {
    (degrees / 90.0).round().rem_euclid(4.0) as u8
}

impl Rotation {
    fn pose(&self) -> Affine3A {
        let about =
            |axis: &str, free: f32| if self.axis == axis { self.angle } else { free }.to_radians();
        let turn = Quat::from_euler(
            EulerRot::ZYX,
            about("z", self.z),
            about("y", self.y),
            about("x", self.x),
        );
        // Stretches each axis until it spans as much of the cell as it did before.
        let stretch = Vec3::AXES
            .map(|axis| if self.rescale { 1.0 / (turn * axis).abs().max_element() } else { 1.0 });
        around(self.origin / 16.0, Affine3A::from_quat(turn) * Affine3A::from_scale(stretch.into()))
    }
}
