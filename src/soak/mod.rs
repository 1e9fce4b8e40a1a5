//! Frame after frame of all that a user can do, in a seeded order, under validation.
//!
//! Every frame is read back and checked. After each round the renderer returns to one and the same
//! frame, which must take no more memory than it did at the start. Memory without defined contents
//! is filled with NaNs.

mod chance;
mod crowd;

use chance::Chance;
use crowd::Crowd;

use crate::bench::{anvil, scenes};
use crate::cells::blocks::palette;
use crate::scene::Editor;
use crate::scene::edit::Brush;
use crate::settings::{Field, SkyModel, Tracing};
use crate::testing::PROJECTIONS;
use crate::{Camera, Frame, Mode, Opener, Projection, Renderer, Scene, Settings, Spot, View};

const LARGEST_RADIUS: u32 = 2;
/// A buffer shrinks only when it is next filled, and only if it is far too large.
const DEVICE_SLACK: u64 = 1 << 20;
/// The allocator and the driver keep some of what they have freed.
const HOST_SLACK: f64 = 1.1;
/// Nothing under the atmosphere is this bright, but a NaN that a clamp has swallowed is.
const FLASH: f32 = 2000.0;
/// A NaN in every format that shaders unpack.
const NAN_BITS: u32 = u32::MAX;

struct Soak {
    chance: Chance,
    renderer: Renderer,
    scene: Scene,
    crowd: Option<Crowd>,
    frame: Frame,
    /// Where teleports lead; the first is home.
    views: Vec<Camera>,
    modes: &'static [Mode],
    ways_to_trace: &'static [Tracing],
    drawn: u32,
    /// Frames that were not one flat colour.
    varied: u32,
}

impl Soak {
    fn new(seed: u64, modes: &'static [Mode]) -> Self {
        let (scene, settings) = (Scene::procedural(), Settings::default());
        let view = |spot: &Spot| scene.spot_camera(*spot, &settings).unwrap();
        let views: Vec<_> = Spot::ALL.iter().map(view).collect();
        let renderer = Renderer::with_faults(scene.clone(), &format!("garbage={NAN_BITS}"));
        let frame = Frame::new(views[0], [16, 9], settings);
        let (chance, crowd) = (Chance(seed), None);
        let ways_to_trace = &[Tracing::Auto];
        Self {
            chance,
            renderer,
            scene,
            crowd,
            frame,
            views,
            modes,
            ways_to_trace,
            drawn: 0,
            varied: 0,
        }
    }

    /// Frames of a new terrain. An edit pins its shape, so it is reshaped first and edited later.
    fn terrain_round(&mut self, frames: u32) {
        self.show(Scene::procedural());
        let views = self.views.clone();
        (0..frames / 2).for_each(|_| self.step(&views));

        self.scene.pin(&self.home().settings);
        self.build_and_play(&views, frames - frames / 2);
    }

    /// Frames of a Minecraft world, which its game saves anew halfway.
    fn minecraft_round(&mut self, frames: u32) {
        let folder = tempfile::tempdir().unwrap();
        let world = folder.path().join("world");
        let save =
            |chunks| anvil::write_world(&world, &anvil::region_with(chunks).unwrap(), 1).unwrap();
        save(4);
        self.show(Opener::default().with_cache(folder.path().join("cache")).open(&world).unwrap());
        let mut frame = self.home();
        self.scene.suggest(&mut frame.settings);
        frame.camera = self.scene.default_camera(&frame.settings, 1.0, Camera::DEFAULT_FOV);
        self.renderer.load(&frame, |_, _| {}).unwrap();
        let views = [frame.camera, Camera::look_at([30.0, -20.0, 30.0], [0.0; 3]).unwrap()];
        self.frame = frame;
        self.build_and_play(&views, frames / 2);
        save(5);
        self.build_and_play(&views, frames - frames / 2);
    }

    fn build_and_play(&mut self, views: &[Camera], frames: u32) {
        let mut editor = Editor::new(self.scene.clone(), &self.home().settings);
        self.crowd = Some(Crowd::new(&self.scene, &self.frame));
        for _ in 0..frames {
            if self.chance.one_in(4) {
                self.edit(&mut editor);
            }
            self.step(views);
        }
        self.crowd = None;
        while editor.undo() {}
    }

    fn model_round(&mut self, frames: u32) {
        let shot = scenes::lamp_room(8);
        let outside = shot.scene.default_camera(&Settings::default(), 1.0, Camera::DEFAULT_FOV);
        self.show(shot.scene);
        self.frame.camera = shot.camera;
        self.renderer.load(&self.home(), |_, _| {}).unwrap();
        (0..frames).for_each(|_| self.step(&[shot.camera, outside]));
    }

    fn show(&mut self, scene: Scene) {
        self.renderer.set_scene(scene.clone());
        self.scene = scene;
    }

    fn step(&mut self, views: &[Camera]) {
        let Self { chance, frame, .. } = self;
        frame.seconds += 1.0 / 30.0;
        frame.settings.advance_day(1.0 / 30.0);
        if chance.one_in(2) {
            frame.camera.eye += chance.offset(1.5);
            frame.camera.yaw += chance.between(-0.1, 0.1);
        }
        if chance.one_in(10) {
            frame.size = [48.0, 24.0].map(|most| chance.between(1.0, most) as u32).into();
        }
        if chance.one_in(6) {
            frame.view = if chance.one_in(4) { chance.pick(View::ALL) } else { View::Final };
            frame.mode = chance.pick(self.modes);
        }
        // Some frames change nothing, so that histories build up.
        if chance.one_in(3) {
            self.shuffle(|field| !field.is_interface() && !reloads(field), 10);
        }
        let (teleports, reshapes) = (self.chance.one_in(20), self.chance.one_in(50));
        if teleports {
            self.frame.camera = self.chance.camera(views);
            self.frame.seconds = self.chance.between(0.0, 1e9);
        }
        if self.chance.one_in(20) {
            self.frame.camera.projection = self.chance.pick(&PROJECTIONS);
        }
        if reshapes {
            self.shuffle(reloads, 3);
        }
        let settings = &mut self.frame.settings;
        settings.world.radius = settings.world.radius.min(LARGEST_RADIUS);
        self.scene.impose(settings);
        settings.render.tracing = self.chance.pick(self.ways_to_trace);
        if self.frame.camera.projection == Projection::Cubemap {
            let side = self.frame.size.y.min(8);
            self.frame.size = [6 * side, side].into();
        }
        if let Some(crowd) = &mut self.crowd {
            crowd.step(&mut self.chance, &self.frame);
        }
        // A window draws on while the world streams in; a file waits for it.
        if (teleports || reshapes) && self.chance.one_in(2) {
            self.renderer.load(&self.frame, |_, _| {}).unwrap();
        }
        self.draw();
    }

    /// Changes one in `count` of the settings that are `wanted`.
    fn shuffle(&mut self, wanted: impl Fn(&Field) -> bool, count: u32) {
        for field in Field::all().filter(|field| wanted(field)) {
            if self.chance.one_in(count) {
                self.chance.change(field).apply(&mut self.frame.settings);
            }
        }
    }

    fn edit(&mut self, editor: &mut Editor) {
        self.shuffle(|field| field.group == "brush", 2);
        let camera = self.frame.camera;
        let centre = (camera.eye + 8.0 * camera.forward() + self.chance.offset(4.0)).as_ivec3();
        let block = self.chance.pick(&Vec::from_iter(palette()));
        let mut settings = self.frame.settings.brush.clone();
        settings.radius = settings.radius.min(8.0);
        let brush = Brush { settings, centre, turns: self.chance.pick(&[0, 1, 2]) };
        match self.chance.pick(&["place", "brush", "brush", "undo", "redo"]) {
            "place" => editor.set([(centre, block)]).unwrap(),
            "brush" => editor.brush(&brush, block).unwrap(),
            "undo" => _ = editor.undo(),
            _ => _ = editor.redo(),
        }
    }

    fn draw(&mut self) {
        let (renderer, frame) = (&mut self.renderer, &self.frame);
        let drawn = renderer.render(frame).and_then(|()| renderer.read_linear());
        let picture = drawn.and_then(|picture| renderer.finish().map(|()| picture));
        let picture = picture.unwrap_or_else(|error| self.fail(&error.to_string()));
        self.renderer.take_timings();

        let frame = &self.frame;
        let natural = frame.settings.sky.model == SkyModel::Atmosphere;
        let allowed = match (frame.view, frame.mode) {
            (View::Final, Mode::RealTime) if natural => 0.0..=FLASH,
            (View::Final, _) => 0.0..=f32::MAX,
            _ => f32::MIN..=f32::MAX,
        };
        let is_wrong = |pixel: &[f32; 3]| !pixel.iter().all(|it| allowed.contains(it));
        if let Some(index) = picture.pixels.iter().position(is_wrong) {
            let (x, y) = (index as u32 % frame.size.x, index as u32 / frame.size.x);
            self.fail(&format!("the pixel at {x}, {y} is {:?}", picture.pixels[index]));
        }
        self.drawn += 1;
        self.varied += u32::from(picture.pixels.iter().any(|it| *it != picture.pixels[0]));
    }

    fn fail(&self, fault: &str) -> ! {
        let Frame { camera, size, seconds, view, mode, settings, .. } = &self.frame;
        let changes = settings.changes_from(&Settings::default());
        let changes = changes.iter().map(|it| format!(" --set {}={}", it.field.key, it.value()));
        panic!(
            "frame {}: {fault}\n{size} {view:?} {mode:?} at {seconds} s\n{camera:?}\n{}",
            self.drawn,
            changes.collect::<String>()
        )
    }

    fn home(&self) -> Frame {
        let mut frame = Frame::new(self.views[0], [16, 9], Settings::default());
        frame.settings.world.radius = LARGEST_RADIUS;
        frame
    }

    /// The device memory that the home frame takes, once all that was dropped has been freed.
    fn bytes_at_home(&mut self) -> u64 {
        self.frame = self.home();
        self.renderer.load(&self.frame, |_, _| {}).unwrap();
        // The buffers of builds stay as large as the largest batch for a while.
        self.renderer.release_build_buffers();
        for _ in 0..4 {
            self.renderer.render(&self.frame).unwrap();
        }
        self.renderer.finish().unwrap();
        self.renderer.stats().device_bytes
    }

    /// `rounds` terrain rounds; `before` is what home took at the start.
    fn lap(&mut self, rounds: u32, frames: u32, before: u64) {
        for _ in 0..rounds {
            self.terrain_round(frames);
            let bytes = self.bytes_at_home();
            let (drawn, pipelines) = (self.drawn, self.renderer.pipelines());
            let (device, host) = (bytes >> 10, host_memory().unwrap_or(f64::NAN));
            eprintln!("{drawn} frames, {pipelines} pipelines; KiB: {device} device, {host} host");
            assert!(bytes <= before + DEVICE_SLACK, "device memory grew from {before} to {bytes}");
        }
        assert!(self.varied > self.drawn / 3, "only {} frames showed anything", self.varied);
    }
}

/// Whether a change of the setting makes all chunks anew.
fn reloads(field: &Field) -> bool {
    matches!(field.group, "world" | "terrain")
}

/// The resident size of this process in KiB, where the system tells.
fn host_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

#[test]
fn a_short_soak_leaves_no_error_nan_or_leak() {
    let mut soak = Soak::new(1, &[Mode::RealTime]);
    let before = soak.bytes_at_home();
    soak.minecraft_round(20);
    soak.lap(1, 60, before);
}

#[test]
#[ignore = "takes minutes; tools/soak runs it"]
fn a_long_soak_leaves_no_error_nan_or_leak() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().expect(name));
    let (frames, seed) = (number("VOXRAY_SOAK_FRAMES", 2000_u64), number("VOXRAY_SOAK_SEED", 0));
    let rounds: u64 = 7;
    let frames = frames.div_ceil(2 * (rounds + 2)) as u32;
    let modes = &[Mode::RealTime, Mode::RealTime, Mode::Reference, Mode::Split];
    let mut soak = Soak::new(seed, modes);
    soak.ways_to_trace = soak.renderer.device().ways_to_trace();
    let before = soak.bytes_at_home();

    let lap = |soak: &mut Soak| {
        soak.model_round(frames);
        soak.minecraft_round(frames);
        soak.lap(rounds as u32, frames, before);
        host_memory()
    };
    lap(&mut soak);
    // Any new action may need a new pipeline, which is kept and takes lavapipe megabytes. So the
    // host's memory is judged by a lap that repeats the one before.
    let start = soak.chance.0;
    let laps = [(); 2].map(|()| {
        soak.chance = Chance(start);
        lap(&mut soak)
    });
    if let [Some(first), Some(second)] = laps {
        assert!(
            second <= HOST_SLACK * first,
            "the host's memory grew from {first} to {second} KiB"
        );
    }
}
