//! SPIR-V to Rust: a `Shader` value for each module, and a twin of each struct it uses.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use spirq::prelude::*;
use spirq::spirv::{ExecutionMode, ExecutionModel, Op, StorageClass};
use spirq::ty::{AccessType, DescriptorType, ScalarType, StructMember, StructType, Type};

use crate::prune::resources;
use crate::spirv::{HEADER_WORDS, instructions, is};
use crate::tables::SUFFIX;

/// A struct of the shaders as Rust gets it.
pub struct Twin {
    pub name: String,
    /// The name, the Rust type and the offset in bytes of each.
    pub fields: Vec<(String, String, usize)>,
}

impl Twin {
    /// The Rust type for `count` scalars.
    pub fn vector_type(scalar: &str, count: usize) -> String {
        match (count, scalar) {
            (1, _) => scalar.to_owned(),
            // `glam::Vec4` is aligned to 16 bytes, which the scalar layout is not.
            (4, _) => format!("[{scalar}; 4]"),
            (_, "f32") => format!("glam::Vec{count}"),
            _ => format!("glam::{}Vec{count}", scalar[..1].to_uppercase()),
        }
    }

    fn code(&self) -> String {
        let (name, mut fields, mut checks) = (&self.name, String::new(), String::new());
        for (field, ty, offset) in &self.fields {
            let _ = write!(fields, "pub {field}: {ty},");
            let _ = write!(checks, "assert!(std::mem::offset_of!({name}, {field}) == {offset});");
        }
        let derive = "#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]";
        format!(
            "#[repr(C)] {derive} pub struct {name} {{ {fields} }}\nconst _: () = {{ {checks} }};\n"
        )
    }
}

/// The generated module.
#[derive(Default)]
pub struct Code {
    items: String,
    structs: BTreeMap<String, String>,
    compute: Vec<String>,
    rays: Vec<String>,
    binding_names: BTreeSet<String>,
}

impl Code {
    /// The expression that describes the module in `file`, which was made from `source`.
    pub fn shader(&mut self, source: &Path, file: &Path, has_strips: bool) -> String {
        let strip = if has_strips { "Some(STRIP_ROWS)" } else { "None" };
        let [name, folder] = [source.file_stem(), source.parent().and_then(Path::file_name)]
            .map(|it| it.and_then(|it| it.to_str()).expect("a shader has a name and a folder"));
        let bytes = fs::read(file).expect("the shader was just compiled");
        let words: Vec<_> = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        let body = &words[HEADER_WORDS..];
        // What is left after pruning is in use, if only as the argument of a function.
        let entry = ReflectConfig::new().spv(&words[..]).ref_all_rscs(true).reflect();
        let entry = entry.unwrap_or_else(|error| panic!("{name}: {error}")).remove(0);

        let mut bindings = BTreeMap::new();
        let mut constants = 0;
        for variable in &entry.vars {
            self.add_structs(variable.ty());
            match variable {
                Variable::Descriptor { name: Some(binding), desc_bind, desc_ty, .. } => {
                    let slot = desc_bind.bind();
                    let (kind, access) = descriptor(desc_ty);
                    let (read, written) =
                        (access != AccessType::WriteOnly, access != AccessType::ReadOnly);
                    let binding = match desc_ty {
                        DescriptorType::UniformTexelBuffer() => binding.trim_end_matches(SUFFIX),
                        _ => binding,
                    };
                    self.binding_names.insert(binding.to_owned());
                    let text = format!(
                        "Binding {{ name: {binding:?}, slot: {slot}, \
                         kind: vk::DescriptorType::{kind}, read: {read}, written: {written} }},"
                    );
                    assert!(bindings.insert(slot, text).is_none(), "{name} binds {slot} twice");
                }
                Variable::PushConstant { ty, .. } => constants = ty.nbyte().unwrap_or(0),
                _ => {}
            }
        }
        assert_eq!(resources(body).count(), bindings.len(), "{name} declares an unbound resource");
        assert!(constants <= 128, "{name} has more push constants than Vulkan guarantees");
        check_payload(name, entry.exec_model, body);

        let local_size = |words: &&[u32]| {
            is(words, Op::ExecutionMode) && words[2] == ExecutionMode::LocalSize as u32
        };
        let group =
            instructions(body).find(local_size).map_or([1, 1], |words| [words[3], words[4]]);
        format!(
            "Shader {{ name: {name:?}, folder: {folder:?}, spirv: include_bytes!({file:?}), \
             group: {group:?}, strip: {strip}, constants: {constants}, bindings: &[{}] }}",
            bindings.into_values().collect::<String>(),
        )
    }

    /// Declares a shader under the upper-case name of its file.
    pub fn item(&mut self, name: &str, kind: &str, value: &str, for_tests: bool) {
        let name = name.to_uppercase();
        let guard = if for_tests { "#[cfg(test)] " } else { "" };
        let _ = writeln!(self.items, "{guard}pub static {name}: {kind} = {value};");
        if !for_tests && kind == "RayShader" {
            self.rays.push(format!("&{name},"));
        } else if !for_tests && value.contains("-Compute.spv") {
            self.compute.push(format!("&{name},"));
        }
    }

    /// Copies each top-level `const` whose value is plain numbers.
    pub fn constants(&mut self, source: &str) {
        for (name, ty, value) in source.lines().filter_map(constant) {
            let _ = writeln!(self.items, "pub const {name}: {ty} = {value};");
        }
    }

    pub fn finish(self) -> String {
        let constant = |name: &String| {
            let upper = name.to_uppercase();
            format!("pub const {upper}: super::BindingName = super::BindingName({name:?});\n")
        };
        format!(
            "pub mod bind {{\n{}}}\n{}{}pub static ALL_COMPUTE: &[&Shader] = &[{}];\n\
             pub static ALL_RAYS: &[&RayShader] = &[{}];\n",
            self.binding_names.iter().map(constant).collect::<String>(),
            self.items,
            self.structs.into_values().collect::<String>(),
            self.compute.concat(),
            self.rays.concat(),
        )
    }

    pub fn add_twin(&mut self, twin: Twin) {
        let old = self.structs.insert(twin.name.clone(), twin.code());
        assert!(old.is_none_or(|old| old == twin.code()), "two structs are called {}", twin.name);
    }

    fn add_structs(&mut self, ty: &Type) {
        match ty {
            Type::Array(array) => self.add_structs(&array.element_ty),
            Type::Struct(block) => {
                block.members.iter().for_each(|member| self.add_structs(&member.ty));
                twin_of(block).into_iter().for_each(|twin| self.add_twin(twin));
            }
            _ => {}
        }
    }
}

/// Vulkan wants it declared even where it is not used. Neither lavapipe nor the layer notices.
fn check_payload(name: &str, model: ExecutionModel, body: &[u32]) {
    use ExecutionModel as Stage;
    let is_payload = |words: &&[u32]| {
        is(words, Op::Variable) && words[3] == StorageClass::IncomingRayPayloadKHR as u32
    };
    if [Stage::AnyHitKHR, Stage::ClosestHitKHR, Stage::MissKHR].contains(&model) {
        assert_eq!(instructions(body).filter(is_payload).count(), 1, "{name} needs one payload");
    }
}

/// The name, Rust type and Rust value of a line such as `const float WATER_IOR = 1.333;`.
fn constant(line: &str) -> Option<(&str, &str, String)> {
    let (declaration, value) = line.strip_prefix("const ")?.strip_suffix(';')?.split_once(" = ")?;
    let float = |text: &str| Some(format!("{:?}", text.trim().parse::<f32>().ok()?));
    match declaration.split_once(' ')? {
        ("uint", name) => {
            Some((name, "u32", value.strip_suffix('u')?.parse::<u32>().ok()?.to_string()))
        }
        // Rust has its own.
        ("float", name) if name != "PI" => Some((name, "f32", float(value)?)),
        ("vec3", name) => {
            let parts = value.strip_prefix("vec3(")?.strip_suffix(')')?.split(',').map(float);
            let [x, y, z] = parts.collect::<Option<Vec<_>>>()?.try_into().ok()?;
            Some((name, "glam::Vec3", format!("glam::Vec3::new({x}, {y}, {z})")))
        }
        _ => None,
    }
}

fn descriptor(ty: &DescriptorType) -> (&'static str, AccessType) {
    match ty {
        DescriptorType::CombinedImageSampler() => ("COMBINED_IMAGE_SAMPLER", AccessType::ReadOnly),
        DescriptorType::UniformBuffer() => ("UNIFORM_BUFFER", AccessType::ReadOnly),
        DescriptorType::UniformTexelBuffer() => ("UNIFORM_TEXEL_BUFFER", AccessType::ReadOnly),
        DescriptorType::AccelStruct() => ("ACCELERATION_STRUCTURE_KHR", AccessType::ReadOnly),
        DescriptorType::StorageImage(access) => ("STORAGE_IMAGE", *access),
        DescriptorType::StorageBuffer(access) => ("STORAGE_BUFFER", *access),
        other => panic!("the pass graph cannot bind a {other:?}"),
    }
}

/// `None` for a block that ends in an array of unknown length.
fn twin_of(block: &StructType) -> Option<Twin> {
    let field = |it: &StructMember| Some((it.name.clone()?, rust_type(&it.ty)?, it.offset?));
    let fields = block.members.iter().map(field).collect::<Option<_>>()?;
    Some(Twin { name: block.name()?.to_owned(), fields })
}

fn rust_type(ty: &Type) -> Option<String> {
    let scalar = |ty: &ScalarType| match ty {
        ScalarType::Float { bits: 32 } => "f32",
        ScalarType::Integer { bits: 32, is_signed: true } => "i32",
        ScalarType::Integer { bits: 32, is_signed: false } => "u32",
        other => panic!("{other:?} has no Rust twin"),
    };
    Some(match ty {
        Type::Scalar(ty) => scalar(ty).to_owned(),
        Type::Vector(it) => Twin::vector_type(scalar(&it.scalar_ty), it.nscalar as usize),
        Type::Array(array) => {
            let length = array.nelement.filter(|&length| length > 0)?;
            format!("[{}; {length}]", rust_type(&array.element_ty)?)
        }
        Type::Struct(block) => block.name()?.to_owned(),
        other => panic!("{other:?} has no Rust twin"),
    })
}
