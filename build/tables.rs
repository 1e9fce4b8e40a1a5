//! Arrays that shaders only read, as texel buffers.
//!
//! `layout(binding = 2) table Part parts;` becomes a function `parts(index)` that fetches whole
//! texels of four words and puts the struct together. A GPU reads those as fast as a storage
//! buffer. Lavapipe unrolls a load from a storage buffer into a branch for each word of each lane,
//! which would be most of the code that it has to compile, whereas a fetch is one call.

use crate::reflect::Twin;

/// Ends the name of a table's buffer in the SPIR-V.
pub const SUFFIX: &str = "_table";
const TEXEL_WORDS: usize = 4;

/// The GLSL for `line`, if that declares a table, and the twins of its structs. `before` is the
/// shader's text so far.
pub fn expand(line: &str, before: &str, twins: &mut Vec<Twin>) -> Option<String> {
    let (layout, declaration) = line.strip_suffix(';')?.split_once(") table ")?;
    let (ty, name) = declaration.split_once(' ')?;
    let buffer = format!("{name}{SUFFIX}");
    let mut reader = Reader { text: before, twins, words: 0 };
    let (value, _) = reader.value(ty);
    let (words, is_struct) = (reader.words, scalar_and_count(ty).is_none());

    let body = if words < TEXEL_WORDS && !is_struct {
        // Several share a texel. Swaps bring the wanted one to the front without a branch.
        let (each, pair) = (TEXEL_WORDS / words, 2 / words);
        let single = if words == 1 { "t0.x = (index & 1u) != 0u ? t0.y : t0.x; " } else { "" };
        format!(
            "uvec4 t0 = texelFetch({buffer}, int(index / {each}u)); \
             t0.xy = (index & {pair}u) != 0u ? t0.zw : t0.xy; {single}"
        )
    } else {
        let texels = words.div_ceil(TEXEL_WORDS);
        if let Some(twin) = twins.last_mut().filter(|_| is_struct && words % TEXEL_WORDS != 0) {
            let padding = format!("[u32; {}]", texels * TEXEL_WORDS - words);
            twin.fields.push(("padding".to_owned(), padding, 4 * words));
        }
        let fetch =
            |at| format!("uvec4 t{at} = texelFetch({buffer}, int({texels}u * index + {at}u)); ");
        (0..texels).map(fetch).collect()
    };
    Some(format!(
        "{layout}) uniform usamplerBuffer {buffer}; {ty} {name}(uint index) {{ {body}return {value}; }}"
    ))
}

/// Goes through the words of one item in order.
struct Reader<'a> {
    text: &'a str,
    twins: &'a mut Vec<Twin>,
    words: usize,
}

impl<'a> Reader<'a> {
    /// The GLSL expression for the next value of a type, and that type in Rust.
    fn value(&mut self, ty: &str) -> (String, String) {
        let Some((scalar, count)) = scalar_and_count(ty) else { return self.structure(ty) };
        let cast = if scalar == "f32" { "uintBitsToFloat" } else { "" };
        let words = self.words..self.words + count;
        self.words = words.end;
        let word = |at| format!("{cast}(t{}[{}])", at / TEXEL_WORDS, at % TEXEL_WORDS);
        let words: Vec<_> = words.map(word).collect();
        (format!("{ty}({})", words.join(", ")), Twin::vector_type(scalar, count))
    }

    fn structure(&mut self, name: &str) -> (String, String) {
        let (start, mut values, mut fields) = (self.words, Vec::new(), Vec::new());
        for (ty, field) in self.fields(name) {
            let offset = 4 * (self.words - start);
            let (field, (value, rust)) =
                match field.strip_suffix(']').and_then(|it| it.split_once('[')) {
                    Some((field, length)) => (field, self.array(ty, length)),
                    None => (field, self.value(ty)),
                };
            values.push(value);
            fields.push((field.to_owned(), rust, offset));
        }
        self.twins.push(Twin { name: name.to_owned(), fields });
        (format!("{name}({})", values.join(", ")), name.to_owned())
    }

    fn array(&mut self, ty: &str, length: &str) -> (String, String) {
        let items = 0..length.parse().expect("an array in a table has a number for its length");
        let (values, rust): (Vec<_>, Vec<_>) = items.map(|_| self.value(ty)).unzip();
        (format!("{ty}[]({})", values.join(", ")), format!("[{}; {length}]", rust[0]))
    }

    /// The type and the name of each field, which has a line to itself.
    fn fields(&self, name: &str) -> Vec<(&'a str, &'a str)> {
        let found = self.text.split_once(&format!("\nstruct {name} {{"));
        let (_, rest) = found.unwrap_or_else(|| panic!("a table holds {name}, which is no struct"));
        let lines = rest.lines().map(str::trim).take_while(|line| *line != "};");
        let code = lines.filter(|line| !line.starts_with("//"));
        code.filter_map(|line| line.strip_suffix(';')?.split_once(' ')).collect()
    }
}

fn scalar_and_count(ty: &str) -> Option<(&'static str, usize)> {
    let (stem, count) = ty.split_at(ty.trim_end_matches(['2', '3', '4']).len());
    let scalar = match stem {
        "float" | "vec" => "f32",
        "uint" | "uvec" => "u32",
        "int" | "ivec" => "i32",
        _ => return None,
    };
    Some((scalar, count.parse().unwrap_or(1)))
}
