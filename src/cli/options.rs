//! Options that several commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use glam::{DVec3, IVec3, UVec2};

use super::inputs::Inputs;
use super::minecraft::MinecraftOptions;
use crate::settings::{Change, Field, Preset, Settings, SkyModel, Stage};
use crate::studio::tour::{Script, Tour};
use crate::studio::{
    self, Angle, Framing, PORTRAIT_FOV, PROJECTIONS, Turntable, light_from_beside,
};
use crate::{
    Camera, DeviceOptions, Document, Error, MAX_COORDINATE, Opener, Projection, Region, Result,
    Scene, Spot, View, files,
};

/// No device makes images with a longer side.
const MAX_SIDE: u32 = 65536;
/// The 2:1 view of isometric pixel art.
const ISOMETRIC: Angle = Angle { yaw: 45.0, pitch: 30.0 };

/// What to show and how: all that the window and `render` have in common.
#[derive(clap::Args)]
pub struct SceneOptions {
    /// A model, a schematic, a Minecraft world or a saved .voxray world; leave it out for the procedural world
    pub scene: Option<PathBuf>,
    /// Size in pixels, such as 1280x720
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// Show one stage of the frame
    #[arg(long, value_name = "NAME", default_value = "final", ignore_case = true)]
    #[arg(value_parser = one_of::<View>(View::NAMES.iter().map(ToString::to_string)))]
    pub view: View,
    /// Show only the box of the scene that has this cell in one corner, whole and like a model
    #[arg(long, value_name = "X,Y,Z", value_parser = cell, requires = "to")]
    #[arg(allow_hyphen_values = true, conflicts_with = "spot")]
    from: Option<IVec3>,
    /// The cell in the opposite corner, which is included
    #[arg(long, value_name = "X,Y,Z", value_parser = cell, requires = "from")]
    #[arg(allow_hyphen_values = true)]
    to: Option<IVec3>,
    /// What surrounds a model, a build or such a box [default: one that fits]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = one_of::<Stage>(Stage::NAMES.iter().map(ToString::to_string)))]
    stage: Option<Stage>,
    /// Light the scene by an equirectangular .hdr or .exr image
    #[arg(long, value_name = "FILE")]
    sky: Option<PathBuf>,
    /// Show a plain colour, such as 20304a or white, in place of the sky and the floor
    #[arg(long, value_name = "COLOUR", value_parser = |text: &str| Change::parse("scene.background", text))]
    background: Option<Change>,
    /// Use the sun, sky, ground and background that the model was saved with
    #[arg(long)]
    own_look: bool,
    /// Write every frame's per-pass times to a .json, .csv or .trace.json file
    #[arg(long, value_name = "FILE")]
    pub timings: Option<PathBuf>,
    /// Use this device of `voxray devices`, by number or part of its name
    #[arg(long, value_name = "N_OR_NAME")]
    device: Option<String>,
    /// Turn on Vulkan validation; any error makes the exit status 1
    #[arg(long)]
    validate: bool,
    #[command(flatten)]
    pub minecraft: MinecraftOptions,
    #[command(flatten)]
    pub camera: CameraOptions,
    #[command(flatten)]
    pub settings: SettingsOptions,
}

impl SceneOptions {
    /// The box to cut out of the scene.
    pub fn region(&self) -> Option<Region> {
        self.from.zip(self.to).map(|(from, to)| Region::between(from, to))
    }

    /// Applies what options stand for. They win over files of settings, and `--set` over them.
    /// A model that `is_cut_out` of its surroundings gets no stage unless one is named.
    pub fn stage(
        &self,
        settings: &mut Settings,
        document: &Document,
        implied: impl Iterator<Item = Change>,
        is_cut_out: bool,
    ) -> Result<()> {
        let scene = &document.scene;
        scene.suggest(settings);
        let has_surroundings = self.own_look || self.sky.is_some() || self.background.is_some();
        let is_typed = ["scene.stage", "sky.model"].iter().any(|key| self.is_chosen(key, settings));
        match self.stage {
            Some(_) if scene.offer().outdoors => {
                return Err(Error::usage(
                    "--stage is for a model or a build; a world has its own land, unless \
                     --from and --to cut a box out of it",
                ));
            }
            Some(stage) => studio::set_stage(settings, scene, stage),
            None if is_cut_out || has_surroundings || is_typed => {}
            None if self.camera.frames_model(scene) => studio::set_fitting_stage(settings, scene),
            None => {}
        }
        let own = if self.own_look { document.own_look() } else { &[] };
        if self.own_look && own.is_empty() {
            warn("the scene has no light or background of its own; --own-look changes nothing");
        }
        own.iter().cloned().chain(implied).for_each(|change| change.apply(settings));
        if let Some(colour) = &self.background {
            colour.apply(settings);
            settings.scene.shadow_catcher |= self.own_look;
        }
        if let Some(image) = &self.sky {
            (settings.sky.model, settings.sky.image) = (SkyModel::Image, image.clone());
        }
        self.settings.set.iter().for_each(|change| change.apply(settings));
        Ok(())
    }

    /// The camera that the options ask for, on a turntable if it `goes_round`. A model that is left
    /// to be framed is also lit from beside the camera, unless the user has placed the sun.
    pub fn frame(
        &self,
        scene: &Scene,
        settings: &mut Settings,
        size: UVec2,
        fov: f64,
        goes_round: bool,
    ) -> Result<Turntable> {
        let CameraOptions { angle, projection, .. } = self.camera;
        let (is_model, is_flat) = (scene.offer().whole, projection == Projection::Orthographic);
        if self.camera.is_placed() || !is_model && !is_flat && angle.is_none() {
            return Ok(Turntable::around_focus(
                self.camera.place(scene, settings, size, fov)?,
                angle,
            ));
        }
        // A long lens would put the eye so far off that a world is not loaded where it looks.
        let has_long_lens = is_flat || is_model && projection == Projection::Perspective;
        let framing = Framing {
            aspect: f64::from(size.x) / f64::from(size.y),
            fov: self.camera.fov.unwrap_or(if has_long_lens { PORTRAIT_FOV } else { fov }),
            projection,
            angle: angle.or((is_flat && (goes_round || !is_model)).then_some(ISOMETRIC)),
            is_all_round: goes_round || angle.is_some(),
        };
        let table = scene.turntable(settings, &framing);
        let has_sun = ["sky.turn", "sun.azimuth"].iter().any(|key| self.is_chosen(key, settings));
        if is_model && !has_sun {
            light_from_beside(settings, &table.camera);
        }
        table.camera.check().map(|()| table)
    }

    /// Whether a setting was typed, or is not at its default.
    pub fn is_chosen(&self, key: &str, settings: &Settings) -> bool {
        let field = Field::find(key).expect("the setting is declared");
        self.settings.set.iter().any(|typed| typed.field == field)
            || settings.get(field) != Settings::default().get(field)
    }

    pub fn device_options(&self) -> DeviceOptions {
        DeviceOptions { device: self.device.clone(), validate: self.validate }
    }

    /// The files that the options name.
    pub fn inputs(&self) -> Inputs {
        let mut inputs = self.settings.inputs(self.scene.as_deref(), &self.minecraft);
        inputs.add("the sky's image", &self.sky);
        inputs.add("the tour", &self.camera.tour);
        inputs
    }

    /// Fails now if the timings could not be saved at the end.
    pub fn check_timings(&self, inputs: &Inputs) -> Result<()> {
        let Some(path) = &self.timings else { return Ok(()) };
        studio::capture_format(path)?;
        inputs.spare(path)?;
        files::check_writable(path)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Settings")]
pub struct SettingsOptions {
    /// Start from a preset
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = one_of::<Preset>(Preset::NAMES.iter().map(ToString::to_string)))]
    preset: Option<Preset>,
    /// Read settings from a TOML file; later files win
    #[arg(long, value_name = "FILE")]
    config: Vec<PathBuf>,
    /// Change one setting; `voxray settings` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = change)]
    set: Vec<Change>,
}

impl SettingsOptions {
    /// Defaults, preset, files, `--set`. A preset or a file means one definite picture, so then
    /// only the controls and keys among the `remembered` values apply.
    pub fn resolve(&self, remembered: &[Change]) -> Result<Settings> {
        let is_definite = self.preset.is_some() || !self.config.is_empty();
        let remembered =
            remembered.iter().filter(|change| change.field.is_interface() || !is_definite);
        let mut settings =
            Settings::preset(self.preset.unwrap_or(Preset::Default)).with(remembered);
        for path in &self.config {
            settings = settings.with(&Settings::read_changes(path)?);
        }
        Ok(settings.with(&self.set))
    }

    /// The files that these options name, with a scene and its packs.
    pub fn inputs(&self, scene: Option<&Path>, minecraft: &MinecraftOptions) -> Inputs {
        let mut inputs = Inputs::default();
        inputs.add("a file of settings", &self.config);
        inputs.add("part of a pack", minecraft.files());
        inputs.add("the scene itself", scene);
        inputs
    }

    /// `settings` with those that a saved world has of its own, which `--set` may not contradict.
    pub fn fit(&self, settings: &Settings, scene: &Scene) -> Result<Settings> {
        let mut fitted = settings.clone();
        scene.impose(&mut fitted);
        let is_typed = |kept: &Change| self.set.iter().any(|typed| typed.field == kept.field);
        let Some(kept) = fitted.changes_from(settings).into_iter().find(is_typed) else {
            return Ok(fitted);
        };
        Err(Error::usage(format!(
            "the saved world has {} = {}, and another value would shift the ground under its \
             edits; leave out that --set, or start a new world",
            kept.field.key,
            kept.value()
        )))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Camera")]
pub struct CameraOptions {
    /// Where the camera is
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    eye: Option<DVec3>,
    /// What the camera looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    look_at: Option<DVec3>,
    /// Frame the scene from this direction: degrees from its front towards +X, and above the horizon
    #[arg(long, value_name = "YAW,PITCH", value_parser = angle, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["eye", "tour"])]
    angle: Option<Angle>,
    /// Vertical field of view
    #[arg(long, value_name = "DEG", value_parser = fov, allow_negative_numbers = true)]
    pub fov: Option<f64>,
    /// Start at a good view of the nearest place of this kind
    #[arg(long, value_name = "NAME", conflicts_with_all = ["eye", "look_at"], ignore_case = true)]
    #[arg(value_parser = one_of::<Spot>(Spot::ALL.iter().map(ToString::to_string)))]
    spot: Option<Spot>,
    /// Follow the camera path in a TOML file, and move its objects
    #[arg(long, value_name = "FILE", conflicts_with_all = ["eye", "look_at", "spot"])]
    pub tour: Option<PathBuf>,
    /// How directions map to pixels
    #[arg(long, value_name = "NAME", default_value = "perspective", ignore_case = true)]
    #[arg(value_parser = projection())]
    pub projection: Projection,
}

impl CameraOptions {
    pub fn read_tour(&self, scene: &Scene, settings: &Settings, fov: f64) -> Result<Option<Tour>> {
        let place = |script: Script| script.place_in(scene, settings, fov);
        self.tour.as_deref().map(|path| Script::read(path).and_then(place)).transpose()
    }

    /// Whether the camera is left to frame a scene that is shown whole.
    pub fn frames_model(&self, scene: &Scene) -> bool {
        scene.offer().whole && !self.is_placed()
    }

    /// Whether it is left to voxray how far from a world's land the camera is.
    pub fn overlooks_world(&self, scene: &Scene) -> bool {
        let is_turned = self.angle.is_some() && self.spot.is_none();
        !scene.offer().whole && (is_turned || !self.is_placed())
    }

    fn is_placed(&self) -> bool {
        self.eye.or(self.look_at).is_some() || self.spot.is_some() || self.tour.is_some()
    }

    /// The scene's own view fills in what the options leave out.
    fn place(&self, scene: &Scene, settings: &Settings, size: UVec2, fov: f64) -> Result<Camera> {
        let usual = || scene.default_camera(settings, f64::from(size.x) / f64::from(size.y), fov);
        let camera = match (self.spot, self.eye, self.look_at) {
            (Some(spot), ..) => scene.spot_camera(spot, settings)?,
            (None, Some(eye), Some(target)) => Camera::look_at(eye, target)?,
            // Only the distance counts here. At half the radius, what lies behind is loaded too.
            (None, None, Some(target)) if self.overlooks_world(scene) => {
                Camera::look_at(target + DVec3::Y * 8.0 * f64::from(settings.world.radius), target)?
            }
            (None, None, Some(target)) => Camera::look_at(usual().eye, target)?,
            (None, Some(eye), None) if !scene.offer().whole => Camera { eye, ..usual() },
            (None, Some(eye), None) => {
                let framing = usual();
                Camera::look_at(eye, framing.eye + framing.forward() * framing.focus_distance)?
            }
            (None, None, None) => usual(),
        };
        let camera = Camera { fov, projection: self.projection, ..camera };
        camera.check().map(|()| camera)
    }

    /// `size`, or else a size about `width` wide in the shape that the projection needs.
    pub fn size_or(&self, size: Option<UVec2>, width: u32) -> Result<UVec2> {
        let size = size.unwrap_or(match self.projection {
            Projection::Panorama => UVec2::new(width, width / 2),
            Projection::Cubemap => UVec2::new(6, 1) * (width / 5),
            _ => UVec2::new(width, width * 9 / 16),
        });
        if self.projection == Projection::Cubemap && size.x != 6 * size.y {
            let (width, height) = (6 * size.y, size.y);
            let why = format!("a cube map is six squares in a row; try --size {width}x{height}");
            return Err(Error::usage(why));
        }
        Ok(size)
    }
}

/// Opens a scene, or with `None` the procedural world, and prints its warnings.
pub fn open_scene(path: Option<&Path>, minecraft: &MinecraftOptions) -> Result<Document> {
    let Some(path) = path else { return Ok(Scene::procedural().into()) };
    let document = minecraft.opener(&Opener::with_packs(&minecraft.pack)?).read(path)?;
    document.scene.warnings().iter().for_each(|text| warn(&format!("{}: {text}", path.display())));
    Ok(document)
}

pub fn warn(text: &str) {
    super::tell(&format!("warning: {text}"));
}

/// Offers `names` in help and completions, and leaves their meaning to `T`.
pub fn one_of<T>(names: impl Iterator<Item = String>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    let names = names.map(|name| &*name.leak());
    PossibleValuesParser::new(names).try_map(|name| name.to_lowercase().parse())
}

fn projection() -> impl TypedValueParser<Value = Projection> {
    PossibleValuesParser::new(PROJECTIONS.map(|(name, _)| name)).map(|typed| {
        let named = PROJECTIONS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&typed));
        named.map(|(_, projection)| projection).unwrap_or_default()
    })
}

pub fn change(text: &str) -> Result<Change, String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as world.seed=7")?;
    Change::parse(key, value)
}

pub fn size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    text.split_once(['x', 'X', '\u{D7}'])
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)))
        .ok_or(format!("expected a size such as 1280x720, with each side from 1 to {MAX_SIDE}"))
}

fn point(text: &str) -> Result<DVec3, &'static str> {
    let numbers = text.trim().trim_matches(['[', ']', '(', ')']).split(',');
    let numbers: Option<Vec<f64>> = numbers.map(|number| number.trim().parse().ok()).collect();
    let point = numbers.and_then(|numbers| <[f64; 3]>::try_from(numbers).ok()).map(DVec3::from);
    point.filter(|point| point.is_finite()).ok_or("expected three finite numbers, such as 8,90,-8")
}

pub fn cell(text: &str) -> Result<IVec3, &'static str> {
    let point = point(text).ok().filter(|point| point.abs().max_element() <= MAX_COORDINATE);
    let cell = point.map(|point| point.floor().as_ivec3());
    cell.ok_or("expected three numbers within 1000000000 of 0, such as -8,60,8")
}

fn angle(text: &str) -> Result<Angle, &'static str> {
    let angle = point(&format!("{text},0")).ok().map(|it| Angle { yaw: it.x % 360.0, pitch: it.y });
    let angle = angle.filter(|angle| angle.pitch.abs() <= 90.0);
    angle.ok_or("expected a yaw and a pitch from -90 to 90, in degrees, such as 45,30")
}

fn fov(text: &str) -> Result<f64, &'static str> {
    let degrees = text.parse().ok().filter(|&degrees| degrees > 0.0 && degrees < 180.0);
    degrees.ok_or("expected a number of degrees between 0 and 180")
}
