//! Short messages to the user, shown for a while and also written to stderr.

use std::io::Write;
use std::time::{Duration, Instant};

/// More would cover the picture; the oldest go first.
const MOST_SHOWN: usize = 4;

pub struct Notice {
    pub text: String,
    pub is_warning: bool,
    /// Counted from the first frame that shows it, as start-up can take longer than that.
    first_shown: Option<Instant>,
}

#[derive(Default)]
pub struct Notices {
    list: Vec<Notice>,
}

impl Notices {
    pub fn tell(&mut self, text: impl ToString) {
        self.add(text.to_string(), false);
    }

    /// Tells what is not on show already.
    pub fn remind(&mut self, text: &str) {
        if self.list.iter().all(|notice| notice.text != text) {
            self.tell(text);
        }
    }

    pub fn warn(&mut self, text: impl ToString) {
        self.add(text.to_string(), true);
    }

    /// Tells of a success, or warns of a failure that the window survives.
    pub fn report(&mut self, outcome: crate::Result<String>) {
        match outcome {
            Ok(text) => self.tell(text),
            Err(error) => self.warn(error),
        }
    }

    pub fn current(&mut self) -> &[Notice] {
        self.list.retain_mut(|notice| {
            let life = Duration::from_secs(if notice.is_warning { 12 } else { 5 });
            notice.first_shown.get_or_insert_with(Instant::now).elapsed() < life
        });
        &self.list[self.list.len().saturating_sub(MOST_SHOWN)..]
    }

    fn add(&mut self, text: String, is_warning: bool) {
        // The terminal that started the window may be gone.
        let _ = writeln!(std::io::stderr(), "{}{text}", if is_warning { "warning: " } else { "" });
        self.list.push(Notice { text, is_warning, first_shown: None });
    }
}
