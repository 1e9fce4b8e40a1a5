//! Making edits in the order in which they were asked for, the large ones off the frame thread.

use std::collections::VecDeque;

use glam::IVec3;

use super::notices::Notices;
use super::task::Task;
use crate::{BlockId, Brush, Editor, Marker, Result, Stamp};

/// An edit whose box has no more cells than this is too quick to hold up a frame.
const FEW_CELLS: i64 = 8192;

pub enum Edit {
    Blocks(Vec<(IVec3, BlockId)>),
    Brush(Brush, BlockId),
    Stamp { stamp: Stamp, foot: IVec3, turns: u8 },
    Mark(Marker),
    Unmark(IVec3),
    Undo,
    Redo,
}

impl Edit {
    fn is_large(&self) -> bool {
        let region = match self {
            Self::Brush(brush, _) => brush.region(),
            Self::Stamp { stamp, foot, turns } => stamp.region(*foot, *turns),
            _ => return false,
        };
        region.size().element_product() > FEW_CELLS
    }

    /// Returns what to tell the user, if anything.
    fn make(self, editor: &mut Editor) -> Result<Option<&'static str>> {
        match self {
            Self::Blocks(cells) => editor.set(cells)?,
            Self::Brush(brush, block) => editor.brush(&brush, block)?,
            Self::Stamp { stamp, foot, turns } => editor.stamp(&stamp, foot, turns)?,
            Self::Mark(marker) => editor.set_marker(marker)?,
            Self::Unmark(cell) => editor.remove_marker(cell)?,
            Self::Undo => return Ok((!editor.undo()).then_some("Nothing to undo")),
            Self::Redo => return Ok((!editor.redo()).then_some("Nothing to redo")),
        }
        Ok(None)
    }
}

/// The edits that have not reached the scene yet.
#[derive(Default)]
pub struct EditQueue {
    /// A large edit, on a fork of the editor.
    running: Option<Task<Editor>>,
    waiting: VecDeque<Edit>,
}

impl EditQueue {
    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn push(&mut self, edit: Edit, editor: &mut Editor, notices: &mut Notices) {
        self.waiting.push_back(edit);
        self.start_waiting(editor, notices);
    }

    /// Takes in a large edit that has ended, and goes on with the next. Never waits.
    pub fn poll(&mut self, editor: &mut Editor, notices: &mut Notices) {
        if self.running.as_ref().is_some_and(Task::is_finished) {
            self.merge_running(editor, notices);
        }
    }

    /// Returns once the scene has every edit.
    pub fn finish(&mut self, editor: &mut Editor, notices: &mut Notices) {
        while self.is_busy() {
            self.merge_running(editor, notices);
        }
    }

    fn merge_running(&mut self, editor: &mut Editor, notices: &mut Notices) {
        let Some(running) = self.running.take() else { return };
        report(running.wait().and_then(|fork| editor.merge(fork)).map(|()| None), notices);
        self.start_waiting(editor, notices);
    }

    fn start_waiting(&mut self, editor: &mut Editor, notices: &mut Notices) {
        while !self.is_busy()
            && let Some(edit) = self.waiting.pop_front()
        {
            if edit.is_large() {
                let mut fork = editor.fork();
                let work = move || edit.make(&mut fork).map(|_| fork);
                self.running = Some(Task::start("the edit", work));
            } else {
                report(edit.make(editor), notices);
            }
        }
    }
}

fn report(outcome: Result<Option<&str>>, notices: &mut Notices) {
    match outcome {
        Ok(remark) => remark.into_iter().for_each(|text| notices.tell(text)),
        Err(error) => notices.warn(format!("Nothing was built: {error}")),
    }
}
