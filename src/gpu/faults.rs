//! Failures on demand, because a healthy driver never exercises the code that survives them.

/// Read from `VOXRAY_FAULT`, such as `memory=200,lost=30`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Faults {
    /// `memory=N`: allocations fail once N MiB are in use.
    pub memory_limit: Option<u64>,
    /// `budget=N`: the system grants N MiB, though allocations beyond that succeed.
    pub memory_budget: Option<u64>,
    /// `lost=N`: the device is lost after N submissions, counted from the first frame.
    pub lost_after: Option<u64>,
    /// `surface=N`: the window's surface is lost once, after N frames.
    pub surface_lost_after: Option<u64>,
    /// `barriers=N`: the Nth barrier of each graph is left out.
    pub dropped_barrier: Option<u64>,
    /// `garbage=N`: what has no defined contents holds the word N. All ones are a NaN.
    pub garbage: Option<u32>,
    /// `queries=0`: no device offers ray queries.
    pub hides_ray_queries: bool,
    /// `stalls=0`: a frame fails rather than wait for the compiler.
    pub forbids_stalls: bool,
}

impl Faults {
    pub fn from_environment() -> Self {
        Self::parse(&std::env::var("VOXRAY_FAULT").unwrap_or_default())
    }

    pub fn parse(text: &str) -> Self {
        let value = |name: &str| {
            let mut pairs = text.split(',').filter_map(|pair| pair.split_once('='));
            pairs.find(|(key, _)| *key == name).and_then(|(_, value)| value.parse::<u64>().ok())
        };
        let bytes = |name| value(name).map(|mebibytes| mebibytes.saturating_mul(1 << 20));
        Self {
            memory_limit: bytes("memory"),
            memory_budget: bytes("budget"),
            lost_after: value("lost"),
            surface_lost_after: value("surface"),
            dropped_barrier: value("barriers"),
            garbage: value("garbage").map(|word| word as u32),
            hides_ray_queries: value("queries") == Some(0),
            forbids_stalls: value("stalls") == Some(0),
        }
    }
}
