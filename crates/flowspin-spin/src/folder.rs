//! The folders that `generate` and `--keep` leave for users.

use std::fs;
use std::path::{Path, PathBuf};

use flowspin_model::board::Watch;
use flowspin_model::{Layout, Plan, Plant, write_atomically};
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::pan::{Run, usual_depth};
use crate::render::{MODEL_FILE, Source, Variant, render};
use crate::replay::replay;
use crate::tools::{Program, Tools};
use crate::trail::{self, Trail};
use crate::verifier::Build;
use crate::workspace::{PAN_FILES, Workspace};

const MANIFEST: &str = "flowspin-model.json";
/// Nobody raises the depth of a search by hand, so it starts this many times deeper than usual.
const DEPTH_MARGIN: u64 = 16;
/// What the model allows itself when `FS_MEMORY_MB` is not set.
const MEMORY_BY_HAND_MB: u64 = 4096;

/// What `flowspin trail` must know about a folder.
#[derive(Serialize, Deserialize)]
struct Manifest {
    variant: Variant,
    fingerprint: u32,
    vector_size: usize,
    files: Vec<String>,
    layout: Box<serde_json::value::RawValue>,
}

/// A model that lies in a user's folder.
pub struct Folder {
    path: PathBuf,
    pub plant: Plant,
    pub variant: Variant,
    source: Source,
}

pub(crate) fn copy(from: &Path, to: &Path) -> Result<(), Error> {
    write_atomically(to, &fs::read(from).map_err(Error::io(from))?).map_err(Error::io(to))
}

/// Writes a model, its headers and pan's source to `path`.
pub(crate) fn export(workspace: &Workspace, plant: &Plant, variant: Variant, path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path).map_err(Error::io(path))?;
    workspace.translate()?;
    let Source { files, fingerprint, vector_size } = &workspace.source;
    let files: Vec<String> = files.iter().map(|(name, _)| name.clone()).collect();
    for name in files.iter().map(String::as_str).chain(PAN_FILES) {
        copy(&workspace.path().join(name), &path.join(name))?;
    }
    let layout = serde_json::value::to_raw_value(&plant.layout).expect("a layout serialises");
    let manifest = Manifest { variant, fingerprint: *fingerprint, vector_size: *vector_size, files, layout };
    let file = path.join(MANIFEST);
    write_atomically(&file, flowspin_model::to_lines(&manifest).as_bytes()).map_err(Error::io(&file))
}

/// Writes a model to `path`, and returns the shell commands that search it from there.
pub fn generate(plant: &Plant, variant: Variant, path: &Path, watch: Watch) -> Result<Vec<String>, Error> {
    let source = render(plant, variant)?;
    let spin = Program::spin()?;
    // Nothing is compiled here, so a missing compiler is no obstacle.
    let tools = Tools { compiler: spin.clone(), spin, prebuilt: None };
    let build = Build::quick(&source, Build::DEPTH_FIRST).with_optimisation();
    export(&Workspace::new(source, &tools, watch)?, plant, variant, path)?;
    let mut run = Run::new(DEPTH_MARGIN * usual_depth(plant, variant.model), MEMORY_BY_HAND_MB);
    run.flags.extend(variant.plain.then(|| "-i".into()));
    Ok(vec![
        format!("spin -a {MODEL_FILE}"),
        format!("gcc {} -o pan pan.c", build.arguments().join(" ")),
        format!("./pan {}", run.arguments().join(" ")),
    ])
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder, Error> {
        let unusable = |cause: String| Error::Input {
            message: format!("{} holds no model of flowspin's: {cause}", path.display()),
            help: "name a folder that `flowspin generate --out` or `flowspin solve --keep` wrote",
        };
        let read =
            |name: &str| fs::read_to_string(path.join(name)).map_err(|error| unusable(format!("{name}: {error}")));
        let manifest: Manifest =
            serde_json::from_str(&read(MANIFEST)?).map_err(|error| unusable(format!("{MANIFEST}: {error}")))?;
        let layout = Layout::parse(MANIFEST, manifest.layout.get()).map_err(|error| unusable(error.to_string()))?;
        let plant = Plant::new(layout).map_err(|faults| unusable(faults[0].message.clone()))?;
        let file = |name: &String| match Path::new(name).file_name() {
            Some(plain) if plain == name.as_str() => Ok((name.clone(), read(name)?)),
            _ => Err(unusable(format!("{MANIFEST} names a file outside the folder"))),
        };
        let files = manifest.files.iter().map(file).collect::<Result<_, Error>>()?;
        let source = Source { files, fingerprint: manifest.fingerprint, vector_size: manifest.vector_size };
        Ok(Folder { path: path.into(), plant, variant: manifest.variant, source })
    }

    pub fn manifest_path(&self) -> PathBuf {
        self.path.join(MANIFEST)
    }

    /// The plan in a trail file, which is looked for in the folder first.
    pub fn replay(&self, trail: &Path, tools: &Tools, watch: Watch) -> Result<Plan, Error> {
        let inside = self.path.join(trail);
        let path = if inside.is_file() { &inside } else { trail };
        let name = trail.display().to_string();
        let bytes = fs::read(path).map_err(|error| trail::unusable(format!("cannot read {name}: {error}")))?;
        let text = String::from_utf8_lossy(&bytes);
        let text = text.trim_start_matches('\u{feff}');
        if trail::inspect(&name, text)?.is_some_and(|mark| mark != self.source.fingerprint) {
            return Err(trail::unusable(format!(
                "{name} belongs to another model than the one in {}",
                self.path.display()
            )));
        }
        let workspace = Workspace::new(self.source.clone(), tools, watch)?;
        let verifier = workspace.compile(Build::quick(&self.source, Build::DEPTH_FIRST), &|| true)?;
        let copy = workspace.path().join("given.trail");
        fs::write(&copy, text).map_err(Error::io(&copy))?;
        let printout = replay(&verifier, workspace.path(), "given.trail", &watch)?;
        Ok(Trail::of(&self.plant, &name, &printout)?.plan)
    }
}
