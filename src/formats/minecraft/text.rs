//! The text of signs and displays.
//!
//! The game's components are flattened to one string with its old codes of style: `§` and a digit
//! for a colour, `§l` for bold and `§r` for neither. `§#rrggbb` is voxray's code for any colour.

use std::fmt::Write;

use super::tag::{Tag, either, is_set, items};

/// From this data version on, a component is NBT. Before, it is JSON in a string.
const NBT_SINCE: i32 = 4325;
/// Of one text. Arguments may be used again and again, so their number alone is no bound.
const MOST_COMPONENTS: usize = 4096;

/// In the order of their codes.
const COLOURS: [(&str, u32); 16] = [
    ("black", 0x000000),
    ("dark_blue", 0x0000aa),
    ("dark_green", 0x00aa00),
    ("dark_aqua", 0x00aaaa),
    ("dark_red", 0xaa0000),
    ("dark_purple", 0xaa00aa),
    ("gold", 0xffaa00),
    ("gray", 0xaaaaaa),
    ("dark_gray", 0x555555),
    ("blue", 0x5555ff),
    ("green", 0x55ff55),
    ("aqua", 0x55ffff),
    ("red", 0xff5555),
    ("light_purple", 0xff55ff),
    ("yellow", 0xffff55),
    ("white", 0xffffff),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    /// In sRGB.
    pub colour: Option<u32>,
    pub is_bold: bool,
}

pub type Letter = (char, Style);

/// Up to `most` letters of a component, as that data version stores it.
pub fn flatten(stored: &Tag, version: i32, most: usize) -> String {
    let json = stored.as_str().filter(|_| version < NBT_SINCE);
    // Before version 1.8 a line is plain, and then mostly no JSON.
    let parsed = json.and_then(|text| serde_json::from_str::<Tag>(text).ok());
    let mut flat = Flattener { letters: Vec::new(), most, components: 0 };
    flat.add(parsed.as_ref().unwrap_or(stored), Style::default());

    let (mut text, mut last) = (String::new(), Style::default());
    for (letter, style) in flat.letters {
        if std::mem::replace(&mut last, style) != style {
            let _ = match style.colour {
                Some(colour) => write!(text, "§#{colour:06x}"),
                None => write!(text, "§r"),
            };
            text.extend(style.is_bold.then_some("§l"));
        }
        text.push(letter);
    }
    text
}

/// The letters of a text with codes, which starts in `plain`.
pub fn letters(text: &str, plain: Style) -> impl Iterator<Item = Letter> {
    let (mut rest, mut style) = (text.chars(), plain);
    std::iter::from_fn(move || {
        loop {
            let letter = rest.next()?;
            if letter != '§' {
                return Some((letter, style));
            }
            let coloured = |colour| Style { colour, is_bold: false };
            style = match rest.next()?.to_ascii_lowercase() {
                '#' => coloured(hexadecimal(&String::from_iter(rest.by_ref().take(6)))),
                'l' => Style { is_bold: true, ..style },
                'r' => plain,
                code => {
                    code.to_digit(16).map_or(style, |it| coloured(Some(COLOURS[it as usize].1)))
                }
            };
        }
    })
}

/// Six digits of sRGB.
pub fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 6)
}

struct Flattener {
    letters: Vec<Letter>,
    most: usize,
    components: usize,
}

impl Flattener {
    fn add(&mut self, component: &Tag, inherited: Style) {
        self.components += 1;
        if self.components > MOST_COMPONENTS {
            return;
        }
        match component {
            Tag::Null => {}
            Tag::String(text) => self.write(text, inherited),
            Tag::Array(all) => {
                let first = all.first().map_or(inherited, |first| style(first, inherited));
                all.iter().for_each(|component| self.add(component, first));
            }
            Tag::Object(_) => {
                let own = style(component, inherited);
                self.add(either(component, &["text", "", "keybind"]), own);
                if component.get("translate").is_some() {
                    let pattern = either(component, &["fallback", "translate"]).as_str();
                    self.fill_in(pattern.unwrap_or(""), items(&component["with"]), own);
                }
                items(&component["extra"]).iter().for_each(|child| self.add(child, own));
            }
            plain => self.write(&plain.to_string(), inherited),
        }
    }

    /// `pattern` has `%s` for the next argument, and `%2$s` for the second.
    fn fill_in(&mut self, mut pattern: &str, arguments: &[Tag], style: Style) {
        let mut in_turn = arguments.iter();
        while let Some((before, after)) = pattern.split_once('%') {
            self.write(before, style);
            let (number, rest) =
                after.split_at(after.bytes().take_while(u8::is_ascii_digit).count());
            let numbered = || arguments.get(number.parse::<usize>().ok()?.checked_sub(1)?);
            let argument;
            (argument, pattern) = match (after.strip_prefix('s'), rest.strip_prefix("$s")) {
                (Some(rest), _) => (in_turn.next(), rest),
                (_, Some(rest)) => (numbered(), rest),
                _ => {
                    self.write("%", style);
                    (None, after.strip_prefix('%').unwrap_or(after))
                }
            };
            argument.into_iter().for_each(|argument| self.add(argument, style));
        }
        self.write(pattern, style);
    }

    fn write(&mut self, text: &str, style: Style) {
        self.letters.extend(letters(text, style).take(self.most - self.letters.len()));
    }
}

fn style(component: &Tag, inherited: Style) -> Style {
    let colour = component["color"].as_str().and_then(|name| match name.strip_prefix('#') {
        Some(digits) => hexadecimal(digits),
        None => COLOURS.iter().find(|it| it.0 == name).map(|it| it.1),
    });
    Style {
        colour: colour.or(inherited.colour),
        is_bold: component.get("bold").map_or(inherited.is_bold, is_set),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn every_version_s_form_of_a_line_gives_its_letters_and_styles() {
        let nested = json!({ "text": "a", "color": "red", "extra": [{ "": "b" }, { "text": "c", "bold": 1 }] });
        let translated = json!({ "translate": "key", "fallback": "%2$s %s 5%%", "with": ["x", 7] });
        for (stored, version, flat) in [
            (json!("[Shop]"), 0, "[Shop]"),
            (json!("null"), 100, ""),
            (json!("\"Café\""), 3700, "Café"),
            (json!("\"Café\""), 4325, "\"Café\""),
            (json!(nested.to_string()), 3700, "§#ff5555ab§#ff5555§lc"),
            (nested, 4325, "§#ff5555ab§#ff5555§lc"),
            (json!([{ "text": "", "color": "#102030" }, "a§rb§2c"]), 4325, "§#102030ab§#00aa00c"),
            (translated, 4325, "7 x 5%"),
            (json!({ "translate": "no.such" }), 4325, "no.such"),
        ] {
            assert_eq!(flatten(&stored, version, 99), flat, "{stored}");
        }
    }

    #[test]
    fn a_text_that_doubles_at_each_level_ends() {
        let bomb =
            (0..60).fold(json!(""), |inner, _| json!({ "translate": "%1$s%1$s", "with": [inner] }));
        assert_eq!(flatten(&json!(["abc", bomb]), 4325, 2), "ab");
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn flattening_keeps_the_letters_and_their_styles(text in "[§§#lr0-9aЖ% ]{0,40}") {
            let (plain, flat) = (Style::default(), flatten(&text.as_str().into(), NBT_SINCE, 99));
            prop_assert!(letters(&flat, plain).eq(letters(&text, plain)));
        }
    }
}
