//! The one error type of the library.

/// A result whose failure is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for callers that react differently to different causes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or setting is not valid.
    Usage,
    /// A file is broken, of the wrong type, or past a limit.
    Input,
    /// The operating system refused a read or a write.
    Io,
    /// The machine lacks something: Vulkan, ray tracing or a display.
    Unsupported,
    /// The device has no memory left.
    OutOfMemory,
    /// The driver reset or lost the device.
    DeviceLost,
    /// The Vulkan validation layer reported an error.
    Validation,
    /// A fault in voxray or in the driver.
    Internal,
}

/// A failure, with one plain message that names the cause and, where there is one, the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// A failure of a program's own, for its [`Source`](crate::Source) to return.
    ///
    /// ```
    /// use voxray::{Error, ErrorKind};
    ///
    /// let read = std::fs::read("no such region").map_err(|cause| {
    ///     Error::new(ErrorKind::Io, format!("cannot read the region: {cause}"))
    /// });
    /// assert_eq!(read.unwrap_err().kind(), ErrorKind::Io);
    /// ```
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// The message of a panic that was caught.
pub(crate) fn panic_text(payload: &(dyn std::any::Any + Send)) -> &str {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no reason given")
}
