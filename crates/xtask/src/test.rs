//! Runs lint and every test, in an order that keeps the cores busy.

use std::{
    panic::resume_unwind,
    process::Command,
    thread::{self, ScopedJoinHandle},
};

use anyhow::Result;

use crate::{
    dist,
    page::Page,
    process::{Run, cargo, target_folder},
    tools::{self, Node, WasmToolchain},
};

/// This program has no tests, and among the others its dependencies would be built a second time.
const TESTED: [&str; 3] = ["--workspace", "--exclude", "xtask"];

pub(crate) fn all() -> Result<()> {
    let wasm = WasmToolchain::find()?;
    tools::linters()?;
    cargo().args(["fmt", "--all", "--check"]).run()?;
    let mut playwright = thread::scope(|scope| {
        let page = scope.spawn(Page::build);
        let peers = scope.spawn(tools::python_with_peers);
        let playwright = scope.spawn(playwright);
        cargo_test(&TESTED).arg("--no-run").run()?;
        // Some tests keep only one core busy. Packing and lint take the other.
        let single_file = scope.spawn(|| dist::write_pages(&result_of(page)?));
        let lint = scope.spawn(|| lint(&wasm));
        cargo_test(&TESTED)
            .args(["--", "--include-ignored"])
            .env("QUEUELAB_PYTHON", result_of(peers)?)
            .run()?;
        // The program of the tests, now with the page in it, spares a second build of every crate.
        cargo_test(&TESTED).arg("--no-run").env("QUEUELAB_PAGE", result_of(single_file)?).run()?;
        let program = target_folder()?.join("debug").join("queuelab");
        let archive = dist::archive(&program, &target_folder()?)?;
        result_of(lint)?;
        let mut playwright = result_of(playwright)?;
        playwright.env("QUEUELAB_PROGRAM", program).env("QUEUELAB_ARCHIVE", archive);
        anyhow::Ok(playwright)
    })?;
    playwright.run()
}

/// Clippy stands in for the compiler, so one pass both lints and builds our crates.
fn cargo_test(packages: &[&str]) -> Command {
    let mut command = cargo();
    command.args(["test", "--locked"]).args(packages);
    command.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver").env("CLIPPY_ARGS", "-Dwarnings");
    // These two help between edits, but slow a whole build.
    command.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
    command
}

/// Lints what the build of the tests leaves out: this program, and the page.
fn lint(wasm: &WasmToolchain) -> Result<()> {
    cargo_test(&["--package", "xtask"]).arg("--no-run").run()?;
    // The page's profile has built the macros already. Tests unwind, so all is checked that way, once.
    wasm.cargo("clippy")
        .args(["--profile", "page", "--config", "profile.page.panic='unwind'"])
        .args(["--all-targets", "--", "-D", "warnings"])
        .run()
}

/// Lints the scripts and installs the browsers. Returns the command that runs the tests in them.
fn playwright() -> Result<Command> {
    let node = Node::find()?;
    node.script("node_modules/eslint/bin/eslint.js").args(["--max-warnings", "0", "."]).run()?;
    for project in [".", "web/offline"] {
        node.script("node_modules/typescript/bin/tsc").args(["--project", project]).run()?;
    }
    tools::webkit()?;
    let mut command = node.with_browser(tools::PLAYWRIGHT)?;
    command.arg("test").env("QUEUELAB_FIREFOX", tools::firefox()?);
    Ok(command)
}

fn result_of<T>(thread: ScopedJoinHandle<'_, Result<T>>) -> Result<T> {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}
