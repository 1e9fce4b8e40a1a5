//! Short messages to the user, shown for a while and also written to stderr.

use std::io::Write;
use std::time::{Duration, Instant};

/// More would cover the picture; the oldest go first.
const MOST_SHOWN: usize = 4;

/// Something of which only the latest news is true.
#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Capture,
    Recording,
    Movement,
    Tracing,
    Chunks,
}

pub struct Notice {
    pub text: String,
    pub is_warning: bool,
    /// A later notice on the same topic takes its place.
    topic: Option<Topic>,
    /// Counted from the first frame that shows it, as start-up can take longer than that.
    first_shown: Option<Instant>,
}

#[derive(Default)]
pub struct Notices {
    list: Vec<Notice>,
}

impl Notices {
    pub fn tell(&mut self, text: impl ToString) {
        self.add(text.to_string(), false, None);
    }

    /// Tells what is not on show already.
    pub fn remind(&mut self, text: &str) {
        if self.list.iter().all(|notice| notice.text != text) {
            self.tell(text);
        }
    }

    pub fn warn(&mut self, text: impl ToString) {
        self.add(text.to_string(), true, None);
    }

    /// Tells of a success, or warns of a failure that the window survives.
    pub fn report(&mut self, outcome: crate::Result<String>) {
        match outcome {
            Ok(text) => self.tell(text),
            Err(error) => self.warn(error),
        }
    }

    /// As [`Self::report`], in place of what is on show about `topic`.
    pub fn report_on(&mut self, topic: Topic, outcome: crate::Result<String>) {
        let is_warning = outcome.is_err();
        let text = outcome.unwrap_or_else(|error| error.to_string());
        self.list.retain(|notice| notice.topic != Some(topic) || notice.text == text);
        if self.list.iter().all(|notice| notice.topic != Some(topic)) {
            self.add(text, is_warning, Some(topic));
        }
    }

    pub fn current(&mut self) -> &[Notice] {
        self.list.retain_mut(|notice| {
            let life = Duration::from_secs(if notice.is_warning { 12 } else { 5 });
            notice.first_shown.get_or_insert_with(Instant::now).elapsed() < life
        });
        &self.list[self.list.len().saturating_sub(MOST_SHOWN)..]
    }

    fn add(&mut self, text: String, is_warning: bool, topic: Option<Topic>) {
        // The terminal that started the window may be gone.
        let _ = writeln!(std::io::stderr(), "{}{text}", if is_warning { "warning: " } else { "" });
        self.list.push(Notice { text, is_warning, topic, first_shown: None });
    }
}

#[cfg(test)]
#[test]
fn news_on_a_topic_replaces_what_was_said_of_it_and_nothing_else() {
    let mut notices = Notices::default();
    notices.report_on(Topic::Capture, Ok("Capturing timings".into()));
    notices.tell("Building");
    for _ in 0..2 {
        notices.report_on(Topic::Movement, Ok("Walking".into()));
    }
    notices.report_on(Topic::Capture, Ok("Saved".into()));
    let shown = notices.current().iter().map(|notice| &*notice.text);
    assert!(shown.eq(["Building", "Walking", "Saved"]));
}
