//! The benchmark's figures, as a Markdown table or JSON.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::DeviceInfo;
use crate::studio::CaptureDevice;

/// One figure.
#[derive(Serialize)]
pub struct Row {
    measure: String,
    value: f64,
    unit: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_least: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_most: Option<f64>,
    /// What each pass adds to the value.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    passes: BTreeMap<String, f64>,
}

impl Row {
    pub fn new(measure: impl Into<String>, value: f64, unit: &'static str) -> Self {
        let (measure, passes) = (measure.into(), BTreeMap::new());
        Self { measure, value, unit, at_least: None, at_most: None, passes }
    }

    pub fn at_least(self, target: f64) -> Self {
        Self { at_least: Some(target), ..self }
    }

    pub fn at_most(self, target: impl Into<Option<f64>>) -> Self {
        Self { at_most: target.into(), ..self }
    }

    pub fn with_passes(self, passes: BTreeMap<String, f64>) -> Self {
        Self { passes, ..self }
    }

    fn verdict(&self) -> String {
        let (target, met) = match (self.at_least, self.at_most) {
            (Some(least), _) => (format!("at least {least}"), self.value >= least),
            (_, Some(most)) => (format!("at most {most:.3}"), self.value <= most),
            _ => return String::new(),
        };
        let target = if target.contains('.') {
            target.trim_end_matches('0').trim_end_matches('.')
        } else {
            &target
        };
        format!("{target}: {}", if met { "met" } else { "MISSED" })
    }
}

#[derive(Serialize)]
pub struct Report {
    version: &'static str,
    device: CaptureDevice,
    size: [u32; 2],
    large_size: [u32; 2],
    parts: Vec<Part>,
}

#[derive(Serialize)]
struct Part {
    name: &'static str,
    rows: Vec<Row>,
}

impl Report {
    pub(super) fn new(device: &DeviceInfo, size: [u32; 2], large_size: [u32; 2]) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION"),
            device: device.into(),
            size,
            large_size,
            parts: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, name: &'static str, rows: Vec<Row>) {
        self.parts.push(Part { name, rows });
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (CaptureDevice { name, kind }, [width, height]) = (&self.device, self.size);
        writeln!(
            out,
            "voxray {} on {name} ({kind}); frames timed at {width}x{height}",
            self.version
        )?;
        if self.large_size != self.size {
            let [width, height] = self.large_size;
            writeln!(
                out,
                "The parts speed, cost, shortcuts and game are measured at {width}x{height}."
            )?;
        }
        for Part { name, rows } in &self.parts {
            let width = rows.iter().map(|row| row.measure.len()).max().unwrap_or(0).max(name.len());
            writeln!(out, "\n| {name:width$} | {:>12} | {:21} |", "value", "target")?;
            writeln!(out, "| {:-<width$} | {:->12} | {:-<21} |", "", ":", "")?;
            for row in rows {
                let decimals =
                    [1.0, 10.0, 100.0].iter().filter(|step| row.value.abs() < **step).count();
                let value = format!("{:.decimals$} {}", row.value, row.unit);
                writeln!(
                    out,
                    "| {:width$} | {:>12} | {:21} |",
                    row.measure,
                    value.trim(),
                    row.verdict()
                )?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missed_target_says_so() {
        assert_eq!(Row::new("", 3.9, "x").at_least(4.0).verdict(), "at least 4: MISSED");
        assert_eq!(Row::new("", 0.04, "").at_most(0.05).verdict(), "at most 0.05: met");
        assert_eq!(Row::new("", 1200.0, "MB").at_most(1000.0).verdict(), "at most 1000: MISSED");
    }
}
