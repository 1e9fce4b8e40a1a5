//! The window on an X server of its own, or on Weston inside that, driven by `xdotool`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use crate::sandbox::{Png, SMALL_WORLD, Sandbox, wait_for};

/// Small, slow to change, and the same from frame to frame.
const OPTIONS: &str =
    "--validate --set time.speed=0 --set window.min_rows=48 --set window.target_fps=240";
const TOOLS: &str = "the window's tests need Xvfb, xdotool and Weston; tools/test installs them";
/// The size of the screen in pixels.
pub const SCREEN: (usize, usize) = (800, 480);
/// In the sandbox. The server keeps its screen there, as XWD.
pub const SCREEN_FILE: &str = "Xvfb_screen0";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    /// With a window of 480 by 400.
    X11,
    /// These two fill the screen, at a scale factor of 2.
    DenseX11,
    DenseWayland,
}

/// A process that ends with the test, even a failing one.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop<'a> {
    voxray: Running,
    _compositor: Option<Running>,
    _server: Running,
    sandbox: &'a Sandbox,
    display: String,
    window: String,
}

/// Returns the server with its `DISPLAY`. It keeps its screen in a file of the sandbox.
fn start_xvfb(sandbox: &Sandbox) -> (Running, String) {
    let (width, height) = SCREEN;
    let options = format!("-displayfd 1 -screen 0 {width}x{height}x24 -nolisten tcp -noreset");
    let mut server = Command::new("Xvfb");
    server.args(options.split(' ')).arg("-fbdir").arg(sandbox.path(""));
    let mut server =
        Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect(TOOLS));
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next();
    (server, format!(":{}", number.expect("Xvfb did not start").unwrap()))
}

/// Weston's own headless mode has no keyboard or mouse, so it gets those of the X server.
fn start_weston(sandbox: &Sandbox, display: &str) -> Running {
    fs::DirBuilder::new().mode(0o700).create(sandbox.path("runtime")).unwrap();
    let options = format!(
        "--backend=x11-backend.so --use-pixman --shell=kiosk-shell.so --no-config --idle-time=0 \
         --socket=wayland --scale=2 --width={} --height={}",
        SCREEN.0 / 2,
        SCREEN.1 / 2
    );
    let mut weston = Command::new("weston");
    weston.args(options.split(' ')).env("XDG_RUNTIME_DIR", sandbox.path("runtime"));
    weston.env("DISPLAY", display).stderr(File::create(sandbox.path("weston-log")).unwrap());
    let mut weston = Running(weston.spawn().expect(TOOLS));
    wait_for("Weston", || {
        let log = fs::read_to_string(sandbox.path("weston-log")).unwrap();
        assert!(weston.0.try_wait().unwrap().is_none(), "Weston did not start:\n{log}");
        sandbox.path("runtime/wayland").exists().then_some(())
    });
    weston
}

/// Red, green and blue of the screen's top left corner, from the server's file.
pub fn read_screen(file: &Path, width: usize, height: usize) -> Vec<u8> {
    let (dump, row_bytes) = (fs::read(file).unwrap(), 4 * SCREEN.0);
    let rows = dump[dump.len() - row_bytes * SCREEN.1..].chunks(row_bytes).take(height);
    rows.flat_map(|row| row.chunks(4).take(width).flat_map(|bgr| [bgr[2], bgr[1], bgr[0]]))
        .collect()
}

impl<'a> Desktop<'a> {
    /// Starts `voxray` with `options` and with `fault` as its `VOXRAY_FAULT`.
    pub fn start(sandbox: &'a Sandbox, system: System, options: &str, fault: &str) -> Self {
        Self::start_with(sandbox, system, options, &[("VOXRAY_FAULT", fault)])
    }

    /// Starts `voxray` with `options` and these environment variables.
    pub fn start_with(
        sandbox: &'a Sandbox,
        system: System,
        options: &str,
        variables: &[(&str, &str)],
    ) -> Self {
        let (server, display) = start_xvfb(sandbox);
        let compositor = (system == System::DenseWayland).then(|| start_weston(sandbox, &display));
        let ((width, height), scale) =
            if system == System::X11 { ((480, 400), "1") } else { (SCREEN, "2") };
        let mut voxray =
            sandbox.command(&format!("--size {width}x{height} {OPTIONS} {SMALL_WORLD} {options}"));
        match compositor {
            Some(_) => voxray.env("WAYLAND_DISPLAY", sandbox.path("runtime/wayland")),
            None => voxray.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", scale),
        };
        voxray.envs(variables.iter().copied()).stderr(File::create(sandbox.path("log")).unwrap());
        let (voxray, window) = (Running(voxray.spawn().unwrap()), String::new());
        Self { voxray, _compositor: compositor, _server: server, sandbox, display, window }
    }

    /// Starts another program than `voxray` on X11, in the sandbox. All that it prints is logged.
    pub fn run(sandbox: &'a Sandbox, mut program: Command) -> Self {
        let (server, display) = start_xvfb(sandbox);
        let log = File::create(sandbox.path("log")).unwrap();
        program.current_dir(sandbox.path("")).stdout(log.try_clone().unwrap()).stderr(log);
        program.env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        program.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1");
        program.env("XDG_RUNTIME_DIR", sandbox.path(""));
        let (voxray, window) = (Running(program.spawn().unwrap()), String::new());
        Self { voxray, _compositor: None, _server: server, sandbox, display, window }
    }

    /// Starts `voxray` on X11, gives it the focus and waits for its first picture.
    pub fn open(sandbox: &'a Sandbox, options: &str, fault: &str) -> Self {
        let mut desktop = Self::start(sandbox, System::X11, options, fault);
        desktop.focus();
        desktop.wait_for_picture();
        desktop
    }

    /// Waits for the window and gives it the focus, unless voxray ends first.
    pub fn focus(&mut self) {
        self.window = wait_for("the window", || {
            let id = self.xdotool("search --onlyvisible --name --class voxray|Weston|fly");
            (!id.is_empty() || self.voxray.0.try_wait().unwrap().is_some()).then_some(id)
        });
        self.send("windowmove WINDOW 0 0 mousemove 470 10 windowfocus WINDOW");
    }

    pub fn wait_for_picture(&mut self) {
        self.wait("the first frame", |it| {
            it.screen(8, 8).iter().any(|&byte| byte > 0).then_some(())
        });
    }

    fn xdotool(&self, words: &str) -> String {
        let mut command = Command::new("xdotool");
        let output = command.env("DISPLAY", &self.display).args(words.split(' ')).output();
        String::from_utf8(output.expect(TOOLS).stdout).unwrap().trim().to_owned()
    }

    /// Runs `xdotool` commands, in which `WINDOW` stands for voxray's.
    pub fn send(&self, words: &str) {
        self.xdotool(&words.replace("WINDOW", &self.window));
    }

    /// Polls until `check` gives something, and fails at once if voxray has ended.
    pub fn wait<T>(&mut self, what: &str, mut check: impl FnMut(&mut Self) -> Option<T>) -> T {
        wait_for(what, || {
            let ended = self.voxray.0.try_wait().unwrap();
            assert!(ended.is_none(), "voxray ended before {what}: {ended:?}\n{}", self.log());
            check(self)
        })
    }

    pub fn wait_for_file(&mut self, name: &str) {
        self.wait(name, |desktop| desktop.sandbox.path(name).exists().then_some(()));
    }

    pub fn wait_for_menu(&mut self) {
        self.wait("the menu", |it| it.screen(8, 8).iter().all(|&byte| byte < 40).then_some(()));
    }

    /// Presses F2 and reads the file.
    pub fn screenshot(&mut self) -> Png {
        let mut names = (1..).map(|number| format!("voxray-screenshot-{number:03}.png"));
        let name = names.find(|name| !self.sandbox.path(name).exists()).unwrap();
        self.send("key F2");
        self.wait_for_file(&name);
        self.sandbox.png(&name)
    }

    pub fn screen(&self, width: usize, height: usize) -> Vec<u8> {
        read_screen(&self.sandbox.path(SCREEN_FILE), width, height)
    }

    pub fn pixel(&self, [x, y]: [usize; 2]) -> [u8; 3] {
        *self.screen(x + 1, y + 1).last_chunk().unwrap()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.sandbox.path("log")).unwrap()
    }

    pub fn interrupt(&self) {
        let kill = format!("kill -INT {}", self.voxray.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits for the end, which must have this `code`, and returns what voxray wrote to stderr.
    pub fn ends_with(mut self, code: i32) -> String {
        let status = wait_for("voxray to end", || self.voxray.0.try_wait().unwrap());
        let log = self.log();
        assert!(status.code() == Some(code) && !log.contains("validation:"), "{status}\n{log}");
        log
    }
}
