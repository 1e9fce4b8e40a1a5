//! Where a pack's font has its letters.

use std::collections::HashMap;
use std::sync::Arc;

use glam::UVec2;
use serde_json::{Value, json};

use super::archive::Archives;
use super::image::Image;

/// Of definitions that refer to each other, perhaps in a circle.
const MOST_FILES: usize = 16;

/// One letter in a picture of many.
#[derive(Clone)]
pub struct Cutting {
    pub sheet: Arc<Image>,
    pub corner: UVec2,
    pub size: UVec2,
    /// In the game's pixels of text: all of it, and what lies above the baseline.
    pub height: f32,
    pub ascent: f32,
}

pub fn read(archives: &Archives) -> HashMap<char, Cutting> {
    let (mut providers, mut waiting) = (Vec::new(), vec!["default".to_owned()]);
    for _ in 0..MOST_FILES {
        let Some(name) = waiting.pop() else { break };
        for file in archives.find_all("font", &name, ".json") {
            let mut definition = archives.or_warn(file.json::<Value>()).unwrap_or_default();
            for provider in
                definition.get_mut("providers").and_then(Value::as_array_mut).into_iter().flatten()
            {
                waiting.extend(provider["id"].as_str().map(str::to_owned));
                providers.push(provider.take());
            }
        }
    }
    // Packs of textures replace this picture and leave its definition to the game.
    let is_plain = |letter: &char| letter.is_ascii_graphic();
    let row = |row: u8| {
        String::from_iter(
            (0..16).map(|at| Some(char::from(16 * row + at)).filter(is_plain).unwrap_or('\0')),
        )
    };
    providers.push(
        json!({ "file": "font/ascii.png", "ascent": 7, "chars": Vec::from_iter((0..16).map(row)) }),
    );

    let mut font = HashMap::new();
    for (letter, cutting) in providers.iter().filter_map(|it| cuttings(archives, it)).flatten() {
        font.entry(letter).or_insert(cutting);
    }
    font
}

fn cuttings(archives: &Archives, provider: &Value) -> Option<Vec<(char, Cutting)>> {
    let rows = Vec::from_iter(provider["chars"].as_array()?.iter().filter_map(Value::as_str));
    let grid = UVec2::new(rows.first()?.chars().count() as u32, rows.len() as u32);
    let sheet = Arc::new(Image::find(archives, provider["file"].as_str()?.strip_suffix(".png")?)?);
    let size = sheet.size.checked_div(grid).filter(|size| size.min_element() > 0)?;
    let height = provider["height"].as_f64().unwrap_or(8.0).min(256.0) as f32;
    let ascent = provider["ascent"].as_f64()?.clamp(-256.0, 256.0) as f32;
    let cells = (0..)
        .zip(rows)
        .flat_map(|(y, row)| (0..grid.x).map(move |x| UVec2::new(x, y)).zip(row.chars()));
    let cut = |(cell, letter)| {
        (letter, Cutting { sheet: sheet.clone(), corner: cell * size, size, height, ascent })
    };
    Some(cells.filter(|(_, letter)| *letter > ' ' && height > 0.0).map(cut).collect())
}
