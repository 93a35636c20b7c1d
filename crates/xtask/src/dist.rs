//! Writes `dist/`: the static site, the single file, the program that carries it, and a release archive.

use std::{
    env::{self, consts},
    fs::{self, File},
    path::{Path, PathBuf},
};

use anyhow::Result;
use flate2::{Compression, write::GzEncoder};

use crate::{
    licences,
    page::Page,
    process::{Run, cargo, target_folder},
};

/// Returns its path.
fn write_single_file(page: &Page) -> Result<PathBuf> {
    let path = env::current_dir()?.join("dist").join("queuelab.html");
    let text = page.single_file()?;
    // An untouched file spares the program that embeds it a rebuild.
    if fs::read_to_string(&path).ok().as_ref() != Some(&text) {
        fs::create_dir_all("dist")?;
        fs::write(&path, text)?;
    }
    Ok(path)
}

/// Needs the single file, and the program `prerender` in the folder of this `profile`.
fn write_site(page: &Page, profile: &str) -> Result<()> {
    page.write_site(Path::new("dist/site"), &target_folder()?.join(profile).join("prerender"))?;
    // The site fetches it when a lecturer asks for an assignment as a file.
    fs::copy("dist/queuelab.html", "dist/site/queuelab.html")?;
    Ok(())
}

/// Needs a debug build of `prerender`. Returns the path of the single file.
pub(crate) fn write_pages(page: &Page) -> Result<PathBuf> {
    let single_file = write_single_file(page)?;
    write_site(page, "debug")?;
    Ok(single_file)
}

/// Writes the site and the single file, without the program.
pub(crate) fn site() -> Result<()> {
    cargo().args(["build", "--locked", "--package", "queuelab-markup"]).run()?;
    write_pages(&Page::build()?).map(drop)
}

/// Writes the pages and the program, and returns the path of the latter.
pub(crate) fn program() -> Result<PathBuf> {
    let page = Page::build()?;
    cargo()
        .args([
            "build",
            "--locked",
            "--release",
            "--package",
            "queuelab",
            "--package",
            "queuelab-markup",
        ])
        .env("QUEUELAB_PAGE", write_single_file(&page)?)
        .run()?;
    write_site(&page, "release")?;
    let name = format!("queuelab{}", consts::EXE_SUFFIX);
    let program = Path::new("dist").join(&name);
    // A program that is running cannot be overwritten, but it can be removed.
    fs::remove_file(&program).ok();
    fs::copy(target_folder()?.join("release").join(name), &program)?;
    Ok(program)
}

pub(crate) fn all() -> Result<()> {
    let program = program()?;
    let archive = archive(&program, Path::new("dist"))?;
    eprintln!(
        "Wrote dist/site/, dist/queuelab.html, {} and {}",
        program.display(),
        archive.display()
    );
    Ok(())
}

/// Also gives the site its licences. Returns the archive's path.
pub(crate) fn archive(program: &Path, folder: &Path) -> Result<PathBuf> {
    let licences = Path::new("dist/site/licences.txt");
    fs::write(licences, licences::text()?)?;
    let name = format!("queuelab-{}-{}-{}", env!("CARGO_PKG_VERSION"), consts::OS, consts::ARCH);
    let (path, inside) = (folder.join(format!("{name}.tar.gz")), Path::new(&name));
    let mut archive =
        tar::Builder::new(GzEncoder::new(File::create(&path)?, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    let files = ["dist/queuelab.html", "README.md", "LICENSE-APACHE", "LICENSE-MIT"].map(Path::new);
    for file in files.into_iter().chain([program, licences]) {
        archive.append_path_with_name(file, inside.join(file.file_name().unwrap_or_default()))?;
    }
    for folder in ["docs", "examples", "lessons"] {
        archive.append_dir_all(inside.join(folder), folder)?;
    }
    archive.into_inner()?.finish()?;
    Ok(path)
}
