//! Compiles `shaders/` to SPIR-V and writes the Rust side of their interfaces.
//!
//! GLSL is the only place where a binding, a struct or a shared constant is declared. The Rust
//! twins are generated from the compiled code, so the two cannot drift apart.

mod compile;
mod prune;
mod reflect;
mod spirv;
mod tables;

use std::path::{Path, PathBuf};
use std::{env, fs};

use glslang::ShaderStage;

fn main() {
    println!("cargo::rerun-if-changed=shaders");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut code = reflect::Code::default();

    for path in files_under(Path::new(compile::ROOT)) {
        let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
        code.constants(&fs::read_to_string(&path).expect("shaders are UTF-8"));
        let mut shader = |stage, defines| {
            let (file, source) = compile::compile(&path, stage, defines, &out);
            let has_strips = source.includes("common/strips.glsl");
            source.twins.into_iter().for_each(|twin| code.add_twin(twin));
            code.shader(&path, &file, has_strips)
        };
        let (kind, value) = match path.extension().and_then(|extension| extension.to_str()) {
            Some("comp") => ("Shader", shader(ShaderStage::Compute, "")),
            Some("vert") => ("Shader", shader(ShaderStage::Vertex, "")),
            Some("frag") => ("Shader", shader(ShaderStage::Fragment, "")),
            Some("rmiss") => ("Shader", shader(ShaderStage::Miss, "")),
            Some("rchit") => ("Shader", shader(ShaderStage::ClosestHit, "")),
            Some("rahit") => ("Shader", shader(ShaderStage::AnyHit, "")),
            Some("rint") => ("Shader", shader(ShaderStage::Intersect, "")),
            Some("rgen") => {
                let pipeline = shader(ShaderStage::RayGeneration, "");
                let query = shader(ShaderStage::Compute, "#define RAY_QUERY\n");
                ("RayShader", format!("RayShader {{ pipeline: {pipeline}, query: {query} }}"))
            }
            _ => continue,
        };
        code.item(stem, kind, &value, path.starts_with("shaders/tests"));
    }
    fs::write(out.join("shaders.rs"), code.finish()).expect("OUT_DIR is writable");
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("the shader folder exists");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    let expand = |path: PathBuf| if path.is_dir() { files_under(&path) } else { vec![path] };
    paths.into_iter().flat_map(expand).collect()
}
