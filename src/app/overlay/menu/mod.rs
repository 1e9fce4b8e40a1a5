//! The menu. Its settings come from their declarations, so a new one needs no code here.

mod build;
mod explore;
mod photo;
mod picker;

use egui::{Align, CollapsingHeader, ComboBox, Frame, Layout, Panel, ScrollArea, Ui};

use super::controls::{self, buttons};
use super::{Status, theme};
use crate::app::{Action, Session};
use crate::settings::{Change, Field, Preset, Section, Settings, Value};
use crate::{Mode, View};

const WIDTH: f32 = 360.0;
/// The settings that people reach for first, with their labels on the first page.
const FAVOURITES: [(&str, &str); 6] = [
    ("Time of day", "time.of_day"),
    ("Speed of the sun", "time.speed"),
    ("Shadows", "shadows.mode"),
    ("Render scale", "render.scale"),
    ("World radius", "world.radius"),
    ("Seed", "world.seed"),
];
const MOUSE: [(&str, &str); 4] = [
    ("Left button", "Removes, swings the axe, or focuses in photo mode"),
    ("Right button", "Places a block, a brush or a stamp"),
    ("Middle button", "Picks the block that you aim at"),
    ("Wheel", "Sets the flying speed, or chooses a block while building"),
];
const LOCKED: &str = "This would shift the ground under your edits. Explore has a new landscape.";

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Picture,
    Explore,
    Build,
    Photo,
    Settings,
    Controls,
}

#[derive(Default)]
pub struct Menu {
    page: Page,
    search: String,
    picker: picker::Picker,
    scene_path: String,
    stamp_path: String,
    world_path: String,
    /// The settings that the world has fixed.
    locked: Vec<&'static Field>,
    /// The binding that waits for the next key.
    pub key_request: Option<&'static Field>,
    changes: Vec<Change>,
}

impl Menu {
    pub fn at_photo_page() -> Self {
        Self { page: Page::Photo, ..Self::default() }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        status: &Status,
        actions: &mut Vec<Action>,
    ) {
        self.locked = Field::all().filter(|field| session.is_locked(field)).collect();
        let frame = Frame::new().fill(theme::PANEL).inner_margin(14);
        let panel = Panel::left("menu").resizable(false).show_separator_line(false);
        panel.exact_size(WIDTH).frame(frame).show(ui, |ui| {
            self.header(ui, session, actions);
            if let Some(job) = &session.job {
                let cancel = (format!("{}: cancel", job.label()), Action::CancelJob);
                actions.extend(buttons(ui, 1, [cancel], |_| false));
            }
            let page = ScrollArea::vertical().id_salt(self.page as u8).auto_shrink(false);
            page.show(ui, |ui| match self.page {
                Page::Picture => self.picture(ui, session),
                Page::Explore => self.explore(ui, session, status, actions),
                Page::Build => self.build(ui, session, actions),
                Page::Photo => self.photo(ui, session, actions),
                Page::Settings => self.settings(ui, &session.settings),
                Page::Controls => self.controls(ui, &session.settings),
            });
        });
        if !self.changes.is_empty() {
            actions.push(Action::Set(std::mem::take(&mut self.changes)));
        }
    }

    fn header(&mut self, ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            ui.heading("voxray");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                actions.extend(ui.button("Quit").clicked().then_some(Action::Quit));
                actions.extend(ui.button("Resume").clicked().then_some(Action::ToggleMenu));
                let game = if session.settings.game.enabled { "Leave the game" } else { "Fight" };
                actions.extend(ui.button(game).clicked().then_some(Action::ToggleGame));
            });
        });
        ui.add_space(4.0);
        let pages = [
            ("Picture", Page::Picture),
            ("Explore", Page::Explore),
            ("Build", Page::Build),
            ("Photo", Page::Photo),
            ("Settings", Page::Settings),
            ("Controls", Page::Controls),
        ];
        self.page = buttons(ui, 3, pages, |page| *page == self.page).unwrap_or(self.page);
        ui.separator();
    }

    fn picture(&mut self, ui: &mut Ui, session: &mut Session) {
        let settings = &session.settings;
        theme::caption(ui, "Effects");
        let switches = Field::all().filter(|field| field.is_effect());
        let is_on = |field: &&Field| settings.get(field) == Value::Bool(true);
        let switches = switches.map(|field| (theme::title(field.group), field));
        if let Some(field) = buttons(ui, 3, switches, is_on) {
            self.changes.extend(Change::new(field, &Value::Bool(!is_on(&field))));
        }

        theme::caption(ui, "Quality");
        let presets = Preset::ALL.iter().map(|&preset| (theme::title(preset.name()), preset));
        let differences = |preset: &Preset| {
            let mut changes = Settings::preset(*preset).changes_from(settings);
            changes.retain(|change| change.field.is_in_presets());
            changes
        };
        let chosen = buttons(ui, 4, presets, |preset| differences(preset).is_empty());
        self.changes.extend(chosen.iter().flat_map(differences));

        theme::caption(ui, "Scene");
        for (label, key) in FAVOURITES {
            self.setting(ui, label, Field::find(key).expect("the setting is declared"), settings);
        }

        theme::caption(ui, "Inspect");
        let modes = [
            ("Real time", Mode::RealTime),
            ("Split view", Mode::Split),
            ("Reference", Mode::Reference),
        ];
        session.mode = buttons(ui, 3, modes, |mode| *mode == session.mode).unwrap_or(session.mode);
        controls::row(ui, "View", "Shows one stage of the frame.", |ui| {
            let views = ComboBox::from_id_salt("view").height(f32::INFINITY);
            views.selected_text(theme::title(session.view.name())).show_ui(ui, |ui| {
                for &view in View::ALL {
                    ui.selectable_value(&mut session.view, view, theme::title(view.name()));
                }
            });
        });
    }

    fn settings(&mut self, ui: &mut Ui, settings: &Settings) {
        let search = egui::TextEdit::singleline(&mut self.search).hint_text("Search");
        ui.add(search.desired_width(f32::INFINITY).margin(5));
        let search = self.search.trim().to_lowercase();
        let matches = |field: &&Field| {
            let text = format!("{} {}", field.key, field.help).to_lowercase();
            !field.is_interface() && search.split_whitespace().all(|word| text.contains(word))
        };
        for section in Section::all().iter().filter(|it| it.fields.iter().any(|f| matches(&f))) {
            let header = CollapsingHeader::new(theme::title(section.name));
            header.open((!search.is_empty()).then_some(true)).show_unindented(ui, |ui| {
                ui.label(theme::muted(section.help).small());
                for field in section.fields.iter().filter(matches) {
                    self.setting(ui, &theme::title(field.name), field, settings);
                }
                ui.separator();
            });
        }
        self.reset_button(ui, settings, |field| !field.is_interface());
    }

    fn controls(&mut self, ui: &mut Ui, settings: &Settings) {
        theme::caption(ui, "Mouse");
        for (control, effect) in MOUSE {
            controls::row(ui, control, effect, |ui| {
                ui.add(egui::Label::new(theme::muted(effect)).wrap())
            });
        }
        let on_page = |field: &Field| {
            field.is_interface() && !matches!(field.group, "build" | "brush" | "photo")
        };
        for section in Section::all().iter().filter(|section| on_page(&section.fields[0])) {
            theme::caption(ui, section.name);
            ui.label(theme::muted(section.help).small());
            self.group(ui, section.name, settings, |_| true);
        }
        self.reset_button(ui, settings, on_page);
    }

    /// The settings of one group that apply at present.
    fn group(
        &mut self,
        ui: &mut Ui,
        name: &str,
        settings: &Settings,
        applies: impl Fn(&Field) -> bool,
    ) {
        for field in Field::all().filter(|field| field.group == name && applies(field)) {
            self.setting(ui, &theme::title(field.name), field, settings);
        }
    }

    fn setting(&mut self, ui: &mut Ui, label: &str, field: &'static Field, settings: &Settings) {
        let row = ui.add_enabled_ui(!self.locked.contains(&field), |ui| {
            controls::setting(ui, label, field, settings, &mut self.key_request)
        });
        row.response.on_disabled_hover_text(LOCKED);
        self.changes.extend(row.inner);
    }

    fn reset_button(&mut self, ui: &mut Ui, settings: &Settings, on_page: fn(&Field) -> bool) {
        ui.add_space(8.0);
        if ui.button("Reset this page").clicked() {
            let changes = Settings::default().changes_from(settings);
            self.changes.extend(changes.into_iter().filter(|change| on_page(change.field)));
        }
    }
}
