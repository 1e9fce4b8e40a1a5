//! `voxray [SCENE]`.

use std::path::PathBuf;

use super::interrupt;
use super::options::SceneOptions;
use crate::app::{self, Installation, Launch, Opened, Session};
use crate::{Installed, Remembered, Result};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Start with this model or schematic in hand, to stamp into the landscape
    #[arg(long, value_name = "FILE")]
    stamp: Option<PathBuf>,
    /// Do not draw Minecraft's blocks with the jar of an installed game
    #[arg(long)]
    no_game_jar: bool,
    #[command(flatten)]
    options: SceneOptions,
}

pub fn run(Args { options, stamp, no_game_jar }: Args) -> Result<()> {
    if options.timings.is_some() {
        let mut inputs = options.inputs();
        inputs.add("the stamp", &stamp);
        options.check_timings(&inputs)?;
    }
    let file = Remembered::locate();
    let remembered = file.as_ref().map_or(Ok(Vec::new()), Remembered::load);
    let settings = options.settings.resolve(remembered.as_deref().unwrap_or_default())?;
    let installed = Installed::find();
    let (worlds, jars) = (installed.worlds(), (!no_game_jar).then_some(installed));
    let game = Installation::new(options.minecraft.pack.clone(), jars, worlds);
    let game = game.for_scene(options.scene.as_deref())?;
    let stamp = stamp.as_deref().map(|path| game.packs.open_stamp(path)).transpose()?;
    let mut opened = Opened::new(options.scene.clone(), &options.minecraft.opener(&game.packs))?;
    let settings = options.settings.fit(&settings, opened.world.scene())?;
    options.region().map_or(Ok(()), |region| opened.world.cut_down(region, &settings))?;
    let (document, scene) = (&opened.world.document, opened.world.scene());
    let size = options.camera.size_or(options.size, 1280)?;
    let fov = options.camera.fov.unwrap_or(settings.controls.fov.into());
    let mut staged = settings.clone();
    options.stage(&mut staged, document, std::iter::empty(), false)?;
    let tour = options.camera.read_tour(scene, &staged, fov)?;
    let camera = options.frame(scene, &mut staged, size, fov, false)?.camera;
    let is_framed = options.camera.frames_model(scene);
    // A preview may stay open all day, and its sun should not set.
    if is_framed && !options.is_chosen("time.speed", &staged) {
        staged.time.speed = 0.0;
    }
    (opened.overrides, opened.installation) = (staged.changes_from(&settings), game);

    let mut session = Session::new(opened, camera, settings);
    session.view = options.view;
    if !is_framed || options.camera.fov.is_some() {
        session.keep_camera(!is_framed);
    }
    if let Err(error) = &remembered {
        session.notices.warn(format!("{error}. Settings are not remembered until this is fixed."));
    }
    if let Some(stamp) = stamp {
        session.take_stamp(stamp);
    }
    if let Some(tour) = tour {
        session.play(tour);
    }
    interrupt::catch();
    app::run(Launch {
        session,
        size: options.size,
        usual_size: size,
        device: options.device_options(),
        remembered: file.filter(|_| remembered.is_ok()),
        timings: options.timings,
        should_quit: interrupt::requested,
    })
}
