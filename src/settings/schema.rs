//! The list of all settings, from which files, the menu and the manual are made.

use std::sync::LazyLock;

use super::{Kind, Settings, Value, shorten};

/// What a change of a setting does to the light, which the renderer averages over frames. Light
/// here is the picture before exposure, bloom and tone mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Affects {
    /// It changes the light or how that is filtered, by an unknown amount, so history is dropped.
    Light,
    /// It moves or dims the sun or the sky. The renderer works out by how much, and keeps as much
    /// history as is still true.
    Daylight,
    /// The light stays the same, whatever happens to its cost, its noise or how it is shown.
    NoLight,
    /// It is about the window and its controls, and changes no picture.
    Interface,
}

/// The name, help, kind and effect of a field.
pub(crate) type Declaration = (&'static str, &'static str, Kind, Affects);

/// Reflection for one group; `settings_group!` implements it.
pub(crate) trait Group {
    const HELP: &'static str;
    fn fields() -> Vec<Declaration>;
    fn differs_in(&self, affects: Affects, other: &Self) -> bool;
    fn get(&self, name: &str) -> Option<Value>;
    fn put(&mut self, name: &str, value: &Value) -> Option<()>;
}

/// A group of settings: one TOML table, one section of the menu.
#[derive(Debug)]
pub struct Section {
    /// Of its TOML table.
    pub name: &'static str,
    /// What its settings are about.
    pub help: &'static str,
    /// In the order of their declaration.
    pub fields: Vec<Field>,
}

/// One setting.
#[derive(Debug, PartialEq)]
pub struct Field {
    /// `group.name`.
    pub key: String,
    /// The name of its section.
    pub group: &'static str,
    /// Within that section.
    pub name: &'static str,
    /// What it does.
    pub help: &'static str,
    /// The values that it takes.
    pub kind: Kind,
    pub(crate) affects: Affects,
}

impl Section {
    /// In the order of the menu.
    pub fn all() -> &'static [Self] {
        static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(Settings::describe);
        &SECTIONS
    }

    pub(super) fn of<G: Group>(group: &'static str) -> Self {
        let field = |(name, help, kind, affects): Declaration| Field {
            key: format!("{group}.{name}"),
            group,
            name,
            help: help.trim(),
            kind,
            affects,
        };
        let fields = G::fields().into_iter().map(field).collect();
        Self { name: group, help: G::HELP.trim(), fields }
    }
}

impl Field {
    /// Those of all sections, in order.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        Section::all().iter().flat_map(|section| &section.fields)
    }

    /// Whether this is about the window and its controls, and so has no bearing on a picture.
    pub fn is_interface(&self) -> bool {
        self.affects == Affects::Interface
    }

    /// Whether this switches one of the picture's effects.
    pub fn is_effect(&self) -> bool {
        self.name == "enabled" && self.kind == Kind::Bool && self.group != "game"
    }

    /// The setting called `key`, or a message that suggests the nearest.
    pub fn find(key: &str) -> Result<&'static Self, String> {
        if let Some(field) = Self::all().find(|field| field.key == key) {
            return Ok(field);
        }
        let key = shorten(key);
        let typed = key.to_lowercase();
        // Half a key, such as `seed` or `shadows`, counts as nearly right.
        let likeness = |field: &Self| {
            let half = |part| 0.9 * strsim::normalized_damerau_levenshtein(&typed, part);
            let whole = strsim::normalized_damerau_levenshtein(&typed, &field.key);
            whole.max(half(field.name)).max(half(field.group))
        };
        let nearest = Self::all().min_by(|a, b| likeness(b).total_cmp(&likeness(a)));
        Err(match nearest.filter(|field| likeness(field) > 0.4) {
            Some(field) => format!("unknown setting {key:?}; did you mean {}?", field.key),
            None => format!("unknown setting {key:?}; `voxray settings` lists them all"),
        })
    }
}

/// A value that is known to fit its setting.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    /// The setting that it changes.
    pub field: &'static Field,
    value: Value,
}

impl Change {
    /// Or why `value` does not fit.
    pub fn new(field: &'static Field, value: &Value) -> Result<Self, String> {
        let value = field.kind.admit(value).map_err(|why| format!("{}: {why}", field.key))?;
        Ok(Self { field, value })
    }

    /// Reads the two sides of `--set KEY=VALUE`.
    pub fn parse(key: &str, value: &str) -> Result<Self, String> {
        let field = Field::find(key.trim())?;
        let value = match (Value::parse(value), &field.kind) {
            (text @ Value::Text(_), _) => text,
            // Such as the colour 000102.
            (_, Kind::Colour { .. } | Kind::Path) => Value::Text(value.trim().to_owned()),
            (value, _) => value,
        };
        Self::new(field, &value)
    }

    /// As the setting stores it.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Gives the setting this value.
    pub fn apply(&self, settings: &mut Settings) {
        let written = settings.write(self.field.group, self.field.name, &self.value);
        written.expect("an admitted value fits its field");
    }
}
