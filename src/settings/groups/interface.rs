//! The window and its controls. `voxray render` ignores these.

use crate::settings::{Key, choice, settings_group};

choice! {
    /// The file format of a timing capture.
    CaptureFormat {
        /// Frames with their passes by name.
        Json = "json",
        /// A row for each frame and a column for each pass.
        Csv = "csv",
        /// Events for Perfetto and Chrome's trace viewer.
        Trace = "trace",
    }
}

impl CaptureFormat {
    /// How the name of such a file ends.
    pub fn ending(self) -> &'static str {
        match self {
            Self::Json => ".json",
            Self::Csv => ".csv",
            Self::Trace => ".trace.json",
        }
    }
}

settings_group! {
    /// Frame pacing, captures and the menu.
    WindowSettings => Interface {
        /// Waits for the display, which avoids tearing. Off gives the lowest delay.
        vsync: bool = true;
        /// Lowers the resolution below `render.scale` while frames take too long.
        dynamic_resolution: bool = true;
        /// The frame rate that dynamic resolution aims for. Higher is smoother and blurrier. 0 is
        /// the display's refresh rate, or 30 on a CPU device.
        target_fps: u32 = 0, 0..=240;
        /// The fewest rows that dynamic resolution traces at rest. Higher is sharper and slower.
        min_rows: u32 = 144, 32..=2160;
        /// The format of timing captures started from the keyboard or the menu.
        capture_format: CaptureFormat = CaptureFormat::Json;
        /// The size of the menu and its text.
        menu_scale: f32 = 1.0, 0.5..=3.0;
    }
}

settings_group! {
    /// Moving and looking.
    ControlSettings => Interface {
        /// Flying speed in blocks a second. The mouse wheel changes it too.
        speed: f32 = 16.0, 0.5..=1000.0;
        /// How many times faster you fly while the boost key is held.
        boost: f32 = 5.0, 1.0..=20.0;
        /// Degrees turned for each count that the mouse reports.
        sensitivity: f32 = 0.12, 0.01..=1.0;
        /// Moving the mouse forward looks down.
        invert_y: bool = false;
        /// The vertical field of view in degrees, unless `--fov` gives one.
        fov: f32 = 60.0, 10.0..=140.0;
    }
}

settings_group! {
    /// Moving on foot.
    WalkSettings => Interface {
        /// Walking speed in blocks a second.
        speed: f32 = 4.5, 0.5..=100.0;
        /// Swimming speed in blocks a second.
        swim_speed: f32 = 3.5, 0.5..=100.0;
        /// How many times faster you walk or swim while the boost key is held.
        run: f32 = 1.9, 1.0..=10.0;
        /// The height of a jump, in blocks.
        jump: f32 = 1.3, 0.0..=20.0;
        /// In blocks a second squared. Lower makes jumps slow and long.
        gravity: f32 = 26.0, 1.0..=100.0;
        /// Steps onto a single block without a jump.
        step_up: bool = true;
    }
}

settings_group! {
    /// Keys, by their position on a US keyboard. Esc always opens the menu and Ctrl+Q always quits.
    KeySettings => Interface {
        /// Moves forward.
        forward: Key = Key("W");
        /// Moves back.
        back: Key = Key("S");
        /// Moves left.
        left: Key = Key("A");
        /// Moves right.
        right: Key = Key("D");
        /// Rises, or jumps.
        up: Key = Key("Space");
        /// Sinks, or dives.
        down: Key = Key("Shift");
        /// Moves faster while held.
        boost: Key = Key("Control");
        /// Switches between flying and walking.
        walk: Key = Key("F");
        /// Switches between orbiting a model and flying.
        orbit: Key = Key("O");
        /// Plays and pauses the animation of a model.
        play: Key = Key("K");
        /// Starts and stops building.
        build: Key = Key("B");
        /// Builds with single blocks.
        block_tool: Key = Key("1");
        /// Builds with the brush.
        brush_tool: Key = Key("2");
        /// Stamps a model.
        stamp_tool: Key = Key("3");
        /// Selects a region to export.
        select_tool: Key = Key("4");
        /// Places skeletons and the start of the game.
        figure_tool: Key = Key("5");
        /// Turns the brush or the stamp, or chooses between a skeleton and the start.
        turn: Key = Key("R");
        /// Makes the brush smaller.
        smaller: Key = Key("BracketLeft");
        /// Makes the brush larger.
        larger: Key = Key("BracketRight");
        /// Takes back the last edit.
        undo: Key = Key("Z");
        /// Makes an undone edit again.
        redo: Key = Key("Y");
        /// Exports the selected region as a `.vox` file.
        export: Key = Key("X");
        /// Enters and leaves photo mode.
        photo: Key = Key("P");
        /// Starts and leaves the game.
        game: Key = Key("G");
        /// Starts a fight again once it has ended.
        restart: Key = Key("Enter");
        /// Opens and closes the menu.
        menu: Key = Key("M");
        /// Saves a screenshot, or in photo mode a photograph.
        screenshot: Key = Key("F2");
        /// Shows and hides the timings.
        timings: Key = Key("F3");
        /// Starts and stops a timing capture.
        capture: Key = Key("F4");
        /// Starts and stops recording a tour.
        record: Key = Key("F6");
        /// Enters and leaves full screen.
        full_screen: Key = Key("F11");
    }
}
