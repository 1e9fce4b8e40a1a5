//! The window on an X server of its own, driven by `xdotool`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::sandbox::{Png, SMALL_WORLD, Sandbox, wait_for};

/// Small, slow to change, and the same from frame to frame.
const OPTIONS: &str = "--size 480x400 --validate --set time.speed=0 --set window.min_rows=48 \
    --set window.target_fps=240";
const TOOLS: &str = "the window's tests need Xvfb and xdotool; tools/test installs them";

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
    _server: Running,
    sandbox: &'a Sandbox,
    display: String,
    window: String,
}

impl<'a> Desktop<'a> {
    /// Starts `voxray` with `options` and with `fault` as its `VOXRAY_FAULT`.
    pub fn start(sandbox: &'a Sandbox, options: &str, fault: &str) -> Self {
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -screen 0 640x480x24 -nolisten tcp -noreset -fbdir".split(' '));
        server.arg(sandbox.path("")).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = Running(server.spawn().expect(TOOLS));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next();
        let display = format!(":{}", number.expect("Xvfb did not start").unwrap());

        let mut voxray = sandbox.command(&format!("{OPTIONS} {SMALL_WORLD} {options}"));
        voxray
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env("VOXRAY_FAULT", fault);
        let voxray = voxray.stderr(File::create(sandbox.path("log")).unwrap()).spawn().unwrap();
        let (voxray, window) = (Running(voxray), String::new());
        Self { voxray, _server: server, sandbox, display, window }
    }

    /// Starts `voxray`, gives it the focus and waits for its first picture.
    pub fn open(sandbox: &'a Sandbox, options: &str, fault: &str) -> Self {
        let mut desktop = Self::start(sandbox, options, fault);
        desktop.window = desktop.wait("the window", |desktop| {
            Some(desktop.xdotool("search --onlyvisible --name voxray")).filter(|id| !id.is_empty())
        });
        desktop.send("windowmove WINDOW 0 0 mousemove 470 10 windowfocus --sync WINDOW");
        desktop.wait("the first frame", |desktop| {
            desktop.screen(8, 8).iter().any(|&byte| byte > 0).then_some(())
        });
        desktop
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

    /// Red, green and blue of the screen's top left corner, from the server's XWD file.
    pub fn screen(&self, width: usize, height: usize) -> Vec<u8> {
        let dump = fs::read(self.sandbox.path("Xvfb_screen0")).unwrap();
        let rows = dump[dump.len() - 640 * 480 * 4..].chunks(640 * 4).take(height);
        rows.flat_map(|row| row.chunks(4).take(width).flat_map(|bgr| [bgr[2], bgr[1], bgr[0]]))
            .collect()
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
