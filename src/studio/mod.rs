//! Making pictures and films of a scene: where the camera stands, how it moves, and the files that
//! come of it. The command and the window are built on this.
//!
//! | To | Start at |
//! | --- | --- |
//! | Frame and light a model | [`Scene::turntable`](crate::Scene::turntable), [`set_stage`], [`light_from_beside`] |
//! | Go round it, or through its poses | [`Series`] |
//! | Follow a camera path | [`tour`] |
//! | Write a picture | [`Rgba::write`], [`write_exr`] |
//! | Write many as one file | [`Film`], [`Sheet`] |
//! | Share a photograph among machines | [`Part`] |
//! | Keep the times of passes | [`Capture`] |
//!
//! ```no_run
//! use voxray::studio::{Film, Format, Framing, Rgba, Series};
//! use voxray::{DeviceOptions, Frame, Opener, Renderer, Settings};
//!
//! let (model, settings) = (Opener::default().read("model.vox")?, Settings::default());
//! let mut framing = Framing::new(1.0);
//! framing.is_all_round = true;
//! let table = model.scene.turntable(&settings, &framing);
//! let (start, series) = (Frame::new(table.camera, [256, 256], settings), Series::poses(24, 0..1));
//!
//! let mut renderer = Renderer::new(model.scene.clone(), &DeviceOptions::default())?;
//! let mut film = Film::start(Format::Gif, start.size, 12.0)?;
//! for number in 0..series.count() {
//!     let frame = series.frame(number, &start, &table, &model.scene);
//!     film.add(&Rgba::new(&renderer.photograph(&frame, 16, |_, _| Ok(()))?.display, None))?;
//! }
//! film.write("model.gif".as_ref(), model.fingerprint())?;
//! # Ok::<(), voxray::Error>(())
//! ```

mod attributes;
mod capture;
mod command;
mod film;
mod finished;
mod format;
mod framing;
mod jpeg_and_webp;
mod lighting;
mod part;
mod picture;
mod series;
mod sheet;
mod stage;
pub mod tour;

pub use self::capture::{Capture, CaptureDevice, capture_format, pass_totals};
pub use self::command::{PROJECTIONS, RenderCommand, own_name};
pub use self::film::Film;
pub use self::finished::is_finished;
pub use self::format::Format;
pub use self::framing::{Angle, Framing, PORTRAIT_FOV, Turntable};
pub use self::lighting::{light_from_beside, turn_sky};
pub use self::part::{Part, PartLabel};
pub use self::picture::{Rgba, write_exr, write_layered_exr, write_png};
pub use self::series::Series;
pub use self::sheet::Sheet;
pub use self::stage::{set_fitting_stage, set_stage};
