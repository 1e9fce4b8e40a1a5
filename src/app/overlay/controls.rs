//! Rows, buttons and fields, and a control for any setting, made from its declaration.

use std::path::PathBuf;

use egui::{Align, Button, ComboBox, Label, Layout, Slider, SliderClamping, TextEdit, Ui, vec2};

use super::theme;
use crate::app::saving::typed_path;
use crate::settings::{Change, Colour, Field, Kind, Settings, Tunable, Value};

const LABEL_WIDTH: f32 = 128.0;
const NUMBER_WIDTH: f32 = 66.0;
/// A slider is logarithmic when its largest value is this many times its least or its default.
const WIDE_RANGE: f64 = 50.0;
/// Whole numbers with a wider range, such as seeds, are typed.
const WIDEST_SLIDER: i128 = 1 << 24;

/// A labelled row, with the control at the same place in every row.
pub fn row<T>(ui: &mut Ui, label: &str, help: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(Label::new(label).wrap()).on_hover_text(help);
        });
        let width = ui.available_width();
        ui.spacing_mut().slider_width = width - NUMBER_WIDTH;
        ui.spacing_mut().combo_width = width;
        control(ui)
    });
    row.inner
}

/// A field for a file's name. Returns the file once Enter or the button is pressed.
pub fn path_field(ui: &mut Ui, text: &mut String, hint: &str, verb: &str) -> Option<PathBuf> {
    let row = ui.horizontal(|ui| {
        let field = TextEdit::singleline(text).hint_text(hint).margin(4);
        let field = ui.add(field.desired_width(ui.available_width() - 76.0));
        let is_entered =
            field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        ui.add_sized([ui.available_width(), 24.0], Button::new(verb)).clicked() || is_entered
    });
    (row.inner && !text.trim().is_empty()).then(|| typed_path(text))
}

/// A grid of equal buttons. Returns the value of the one that was clicked.
pub fn buttons<T>(
    ui: &mut Ui,
    columns: u8,
    items: impl IntoIterator<Item = (impl Into<String>, T)>,
    is_selected: impl Fn(&T) -> bool,
) -> Option<T> {
    let (gap, count) = (ui.spacing().item_spacing.x, f32::from(columns));
    let size = [((ui.available_width() + gap) / count - gap).floor(), 26.0];
    let (mut items, mut clicked) = (items.into_iter().peekable(), None);
    while items.peek().is_some() {
        ui.horizontal(|ui| {
            for (label, value) in items.by_ref().take(columns.into()) {
                let button = Button::new(label.into()).selected(is_selected(&value));
                if ui.add_sized(size, button.truncate()).clicked() {
                    clicked = Some(value);
                }
            }
        });
    }
    clicked
}

/// Shows one setting and returns the user's change to it. A click on a key binding asks for the
/// next key through `key_request`.
pub fn setting(
    ui: &mut Ui,
    label: &str,
    field: &'static Field,
    settings: &Settings,
    key_request: &mut Option<&'static Field>,
) -> Option<Change> {
    let (value, default) = (settings.get(field), Settings::default().get(field));
    let help = format!("{}\n\n{} (default {default})", field.help, field.key);
    let edited = row(ui, label, &help, |ui| match (&field.kind, &value) {
        (Kind::Bool, &Value::Bool(mut is_on)) => {
            ui.checkbox(&mut is_on, "").changed().then_some(Value::Bool(is_on))
        }
        (Kind::Int(range), &Value::Int(number)) if range.end() - range.start() > WIDEST_SLIDER => {
            typed(ui, field, number)
        }
        (Kind::Int(range), &Value::Int(number)) => {
            let (least, most, mut number) =
                (*range.start() as i64, *range.end() as i64, number as i64);
            let small = if least == 0 { WIDE_RANGE } else { least as f64 };
            let is_wide = least >= 0 && most as f64 / small > 2.0 * WIDE_RANGE;
            let slider = Slider::new(&mut number, least..=most).logarithmic(is_wide);
            ui.add(slider.update_while_editing(false))
                .changed()
                .then_some(Value::Int(number.into()))
        }
        (Kind::Float(range), &Value::Float(number)) => {
            let usual = if let Value::Float(usual) = default { usual } else { number };
            slider(ui, number, (*range.start(), *range.end()), usual).map(Value::Float)
        }
        (Kind::IntList(list), _) => choose(ui, field, &value, list.iter().map(|&n| Value::Int(n))),
        (Kind::Choice(names), _) => {
            choose(ui, field, &value, names.iter().map(|&name| Value::Text(name.to_owned())))
        }
        (Kind::Colour { or }, _) => colour(ui, &value, *or),
        (Kind::Path, Value::Text(path)) => {
            let path = text_field(ui, field, path.clone())?;
            Some(std::path::absolute(typed_path(&path)).unwrap_or_default().value())
        }
        _ => {
            let is_waiting = *key_request == Some(field);
            let text = if is_waiting { "Press a key" } else { value.text().unwrap_or_default() };
            let button = Button::new(text).selected(is_waiting);
            if ui.add_sized([ui.available_width(), 22.0], button).clicked() {
                *key_request = Some(field);
            }
            None
        }
    });
    Change::new(field, &edited.filter(|edited| *edited != value)?).ok()
}

fn slider(ui: &mut Ui, mut number: f64, (least, most): (f64, f64), usual: f64) -> Option<f64> {
    let small = if least > 0.0 { least } else { usual };
    let is_wide = least >= 0.0 && small > 0.0 && most / small >= WIDE_RANGE;
    let slider = Slider::new(&mut number, least..=most)
        .logarithmic(is_wide)
        .smallest_positive(if is_wide && least == 0.0 { small / 20.0 } else { 1e-6 })
        .clamping(SliderClamping::Edits)
        .update_while_editing(false)
        .custom_formatter(|number, _| three_digits(number));
    ui.add(slider).changed().then_some(number)
}

fn three_digits(number: f64) -> String {
    let magnitude = if number == 0.0 { 0.0 } else { number.abs().log10().floor() };
    format!("{number:.*}", (2.0 - magnitude).clamp(0.0, 6.0) as usize)
}

/// A text field, since a slider's floats cannot hold every 64-bit number.
fn typed(ui: &mut Ui, field: &Field, number: i128) -> Option<Value> {
    if ui.button("Next").clicked() {
        return Some(Value::Int(number + 1));
    }
    text_field(ui, field, number.to_string()).map(|text| Value::parse(&text))
}

/// Returns what has been typed, once the field is left.
fn text_field(ui: &mut Ui, field: &Field, current: String) -> Option<String> {
    let id = ui.id().with(&field.key);
    let draft = ui.data_mut(|data| data.remove_temp::<String>(id));
    let mut text = draft.unwrap_or(current);
    let response = ui.add(TextEdit::singleline(&mut text).desired_width(f32::INFINITY));
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    response.lost_focus().then_some(text)
}

/// A picker, and a switch for the word that may stand in place of a colour.
fn colour(ui: &mut Ui, value: &Value, word: Option<&str>) -> Option<Value> {
    let colour = Colour::of(value);
    let mut is_word = colour.is_none();
    if let Some(word) = word.filter(|word| ui.checkbox(&mut is_word, theme::title(word)).changed())
    {
        return Some(if is_word { Value::Text(word.to_owned()) } else { Colour::WHITE.value() });
    }
    let Colour(mut bytes) = colour?;
    ui.color_edit_button_srgb(&mut bytes).changed().then(|| Colour(bytes).value())
}

fn choose(
    ui: &mut Ui,
    field: &Field,
    current: &Value,
    values: impl Iterator<Item = Value>,
) -> Option<Value> {
    let text = |value: &Value| value.text().map_or_else(|| value.to_string(), theme::title);
    let mut chosen = current.clone();
    ComboBox::from_id_salt(&field.key).selected_text(text(current)).show_ui(ui, |ui| {
        for value in values {
            let label = text(&value);
            ui.selectable_value(&mut chosen, value, label);
        }
    });
    Some(chosen)
}
