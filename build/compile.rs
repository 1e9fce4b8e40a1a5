//! GLSL to SPIR-V, skipping shaders whose text has not changed.

use std::collections::HashSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use glslang::{
    Compiler, CompilerOptions, ShaderInput, ShaderSource, ShaderStage, SpirvVersion, Target,
    VulkanVersion,
};

use crate::prune::without_unused_resources;
use crate::reflect::Twin;
use crate::tables;

pub const ROOT: &str = "shaders";

const HEADER: &str = "#version 460\n#extension GL_GOOGLE_cpp_style_line_directive : require\n";

/// Compiles one shader into `out` and returns the SPIR-V file, with the text that it was made of.
pub fn compile(path: &Path, stage: ShaderStage, defines: &str, out: &Path) -> (PathBuf, Source) {
    let mut source = Source { text: format!("{HEADER}{defines}"), ..Source::default() };
    source.append(&Path::new(ROOT).join("common/prelude.glsl"));
    source.append(path);
    let text = &source.text;

    let stem = path.file_stem().expect("a shader has a name").display();
    let binary = out.join(format!("{stem}-{stage:?}.spv"));
    let compiled_text = binary.with_extension("glsl");
    if fs::read_to_string(&compiled_text).is_ok_and(|old| old == *text)
        && is_by_this_script(&binary)
    {
        return (binary, source);
    }
    let words = to_spirv(text, stage).unwrap_or_else(|log| panic!("{}: {log}", path.display()));
    let words = without_unused_resources(&words);
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    fs::write(&binary, bytes).expect("OUT_DIR is writable");
    fs::write(&compiled_text, text).expect("OUT_DIR is writable");
    (binary, source)
}

/// Cargo keeps the output folder when the build script itself changes.
fn is_by_this_script(file: &Path) -> bool {
    let modified = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    std::env::current_exe().is_ok_and(|script| modified(&script) < modified(file))
}

/// The whole text of one shader.
#[derive(Default)]
pub struct Source {
    text: String,
    included: HashSet<PathBuf>,
    /// The structs of its tables.
    pub twins: Vec<Twin>,
}

impl Source {
    pub fn includes(&self, name: &str) -> bool {
        self.included.contains(&Path::new(ROOT).join(name))
    }

    /// Appends a file with its includes, which are named from the shader root and read only once.
    fn append(&mut self, path: &Path) {
        if !self.included.insert(path.to_owned()) {
            return;
        }
        let name = path.display().to_string().replace('\\', "/");
        let source = fs::read_to_string(path).unwrap_or_else(|error| panic!("{name}: {error}"));
        let _ = writeln!(self.text, "#line 1 \"{name}\"");
        for (index, line) in source.lines().enumerate() {
            if let Some(include) = line.strip_prefix("#include ") {
                self.append(&Path::new(ROOT).join(include.trim().trim_matches('"')));
                let _ = writeln!(self.text, "#line {} \"{name}\"", index + 2);
            } else {
                let table = tables::expand(line, &self.text, &mut self.twins);
                let _ = writeln!(self.text, "{}", table.as_deref().unwrap_or(line));
            }
        }
    }
}

fn to_spirv(text: &str, stage: ShaderStage) -> Result<Vec<u32>, glslang::error::GlslangError> {
    let compiler = Compiler::acquire().expect("glslang starts");
    let options = CompilerOptions {
        target: Target::Vulkan {
            version: VulkanVersion::Vulkan1_2,
            spirv_version: SpirvVersion::SPIRV1_5,
        },
        ..CompilerOptions::default()
    };
    let source = ShaderSource::from(text);
    let input = ShaderInput::new(&source, stage, &options, None::<&[(&str, Option<&str>)]>, None)?;
    compiler.create_shader(input)?.compile()
}
