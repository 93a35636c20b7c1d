//! Writes the previews, and each lesson's conversions, into the folder that its argument names.

use std::{env, error::Error, fs, path::PathBuf};

use queuelab_course::{AssignedLesson, catalog::COURSE, conversions};
use queuelab_markup::{home, lesson};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("name a folder")?);
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("home.html"), home::preview())?;
    for entry in COURSE.iter() {
        let (read, ready_made) =
            conversions::record(|| AssignedLesson::new(entry.stem, None).read());
        fs::write(folder.join(format!("{}.conversions", entry.stem)), ready_made)?;
        fs::write(
            folder.join(format!("lesson-{}.html", entry.stem)),
            lesson::preview(entry.stem, &read?),
        )?;
    }
    Ok(())
}
