mod answers;
mod checking;
mod over_time;
mod projects;
mod teaching;

use std::{fs, path::Path, process::Command};

use serde_json::Value;
use tempfile::TempDir;

const MM1: &str =
    "arrival = { rate = 0.8 }\n[[station]]\nname = \"mill\"\nservice = { mean = 1 }\n";

struct Outcome {
    status: i32,
    out: String,
    error: String,
    folder: TempDir,
}

/// Runs the program in a folder that holds `model.toml`.
fn run(model: impl AsRef<[u8]>, arguments: &str) -> Outcome {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("model.toml"), model).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_queuelab"))
        .args(arguments.split(' '))
        .current_dir(&folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        error: text(output.stderr),
        folder,
    }
}

fn json(model: impl AsRef<[u8]>, arguments: &str) -> Value {
    let outcome = run(model, &format!("{arguments} model.toml --json"));
    assert_eq!((outcome.status, outcome.error.as_str()), (0, ""));
    serde_json::from_str(&outcome.out).unwrap()
}

fn project_file(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}
