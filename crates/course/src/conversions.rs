//! TeX as MathML. The page is built without the converter, and gets a lesson's formulas ready-made, or else the converter.

use std::{cell::RefCell, collections::BTreeMap};

use math_core::{LatexToMathML, MathDisplay};

type Convert = fn(&str, MathDisplay) -> Result<String, String>;

/// Neither TeX nor MathML holds it.
const SEPARATOR: char = '\0';

struct Formulas {
    convert: Option<Convert>,
    /// The MathML, by TeX with its dollar signs.
    ready: BTreeMap<String, String>,
    is_recording: bool,
}

thread_local! {
    static FORMULAS: RefCell<Formulas> = RefCell::new(Formulas {
        convert: if cfg!(target_arch = "wasm32") { None } else { Some(convert) },
        ready: BTreeMap::new(),
        is_recording: false,
    });
}

fn convert(tex: &str, display: MathDisplay) -> Result<String, String> {
    match LatexToMathML::default().convert_with_local_state(tex, display) {
        Ok(converted) => Ok(converted.mathml),
        Err(error) => Err(format!("in the formula: {}", error.error_message())),
    }
}

pub(crate) fn mathml(tex: &str, display: MathDisplay) -> Result<String, String> {
    let key = if display == MathDisplay::Block { format!("$${tex}") } else { format!("$ {tex}") };
    FORMULAS.with_borrow_mut(|formulas| {
        if let Some(mathml) = formulas.ready.get(&key) {
            return Ok(mathml.clone());
        }
        let mathml = formulas.convert.ok_or("the formula has not been loaded")?(tex, display)?;
        if formulas.is_recording {
            formulas.ready.insert(key, mathml.clone());
        }
        Ok(mathml)
    })
}

/// For a page that reads a lesson whose formulas are not ready-made.
pub fn install_converter() {
    FORMULAS.with_borrow_mut(|formulas| formulas.convert = Some(convert));
}

/// Also returns the formulas that `read` has met, as a file for [`provide`].
pub fn record<T>(read: impl FnOnce() -> T) -> (T, String) {
    FORMULAS.with_borrow_mut(|formulas| formulas.is_recording = true);
    let result = read();
    let ready = FORMULAS.with_borrow_mut(|formulas| {
        formulas.is_recording = false;
        std::mem::take(&mut formulas.ready)
    });
    let entry = |(tex, mathml)| format!("{tex}{SEPARATOR}{mathml}{SEPARATOR}");
    (result, ready.into_iter().map(entry).collect())
}

pub fn provide(file: &str) {
    let mut texts = file.split(SEPARATOR).map(String::from);
    FORMULAS.with_borrow_mut(|formulas| {
        while let Some((tex, mathml)) = texts.next().zip(texts.next()) {
            formulas.ready.insert(tex, mathml);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{AssignedLesson, catalog::COURSE};

    #[test]
    fn every_lesson_reads_the_same_from_its_recorded_formulas() {
        for entry in COURSE.iter() {
            let blocks = || {
                let lesson = AssignedLesson::new(entry.stem, None).read();
                lesson.map(|lesson| format!("{:?}", lesson.blocks))
            };
            install_converter();
            let (expected, file) = record(blocks);
            FORMULAS.with_borrow_mut(|formulas| formulas.convert = None);
            assert!(file.is_empty() || blocks().is_err());
            provide(&file);
            assert_eq!(blocks().unwrap(), expected.unwrap());
            FORMULAS.with_borrow_mut(|formulas| formulas.ready.clear());
        }
    }
}
