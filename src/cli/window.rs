//! `voxray [SCENE]`.

use super::interrupt;
use super::options::SceneOptions;
use crate::Result;
use crate::app::{self, Launch, Session};
use crate::files::Remembered;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    options: SceneOptions,
}

pub fn run(Args { options }: Args) -> Result<()> {
    options.check_timings()?;
    let file = Remembered::locate();
    let remembered = file.as_ref().map_or(Ok(Vec::new()), Remembered::load);
    let settings = options.settings.resolve(remembered.as_deref().unwrap_or_default())?;
    let scene = options.open_scene()?;
    let size = options.camera.size_or(options.size, 1280)?;
    let fov = options.camera.fov.unwrap_or(settings.controls.fov.into());
    let tour = options.camera.read_tour(&scene, &settings, fov)?;
    let camera = options.camera.place(&scene, &settings, size, fov)?;

    let mut session = Session::new(scene, options.scene.clone(), camera, settings);
    session.view = options.view;
    if let Err(error) = &remembered {
        session.notices.warn(format!("{error}. Settings are not remembered until this is fixed."));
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
