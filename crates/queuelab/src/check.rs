use std::path::{Path, PathBuf};

use queuelab_course::Lesson;
use queuelab_model::Model;
use queuelab_study::Traffic;

use crate::input::{self, Refusal};

/// Checks every file, also those after a bad one.
pub(crate) fn check(paths: &[PathBuf]) -> Result<(), Refusal> {
    let mut refusals = Vec::new();
    for path in paths {
        let files = input::files_in(path, |file| input::has_extension(file, &["toml", "md"]));
        if files.is_empty() {
            refusals.push(format!("{} holds no .toml or .md file", path.display()).into());
        }
        for file in files {
            match verdict(&file) {
                Ok(verdict) => crate::print(&format!("{}: {verdict}", file.display()))?,
                Err(refusal) => refusals.push(refusal),
            }
        }
    }
    let messages: Vec<String> = refusals.into_iter().map(|Refusal(message)| message).collect();
    if messages.is_empty() { Ok(()) } else { Err(Refusal(messages.join("\n\n"))) }
}

fn verdict(file: &Path) -> Result<String, Refusal> {
    if input::has_extension(file, &["md", "markdown"]) {
        return input::read(file, Lesson::check).map(|_| "ok".into());
    }
    let model = input::read(file, Model::read)?;
    let mut verdict = match Traffic::of(&model).overload() {
        Some(overload) => format!("ok, but unstable. {}", overload.message),
        None => "ok".into(),
    };
    for warning in model.warnings() {
        verdict += &format!("\nWarning: {}", warning.message);
    }
    Ok(verdict)
}
