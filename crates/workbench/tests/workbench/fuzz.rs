//! Each reader, on damaged files. What it accepts is then put to use.

use std::{fs, sync::Arc};

use queuelab_course::{
    Assignment, Block, Coursework, Identity, LabState, Lesson, Progress, Student, catalog,
    file_text,
};
use queuelab_data::{Choices, Fit, Sheet};
use queuelab_model::{Model, Problem};
use queuelab_study::{METHODS, Options, Simulation, sample_path};
use queuelab_workbench::{Project, ciw_script, form, owners};

use crate::{grading_notes, mutation::Fuzzer, project_file, stored};

fn files(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(format!("{}/../../{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .iter()
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .map(|path| fs::read(path).unwrap())
        .collect()
}

fn run_on_text(
    name: &str,
    cases: usize,
    corpus: Vec<Vec<u8>>,
    read: impl Fn(&str) -> Result<String, String>,
) {
    Fuzzer::run(name, cases, corpus, |bytes| {
        file_text(bytes).and_then(|text| read(&text)).unwrap_or_else(|reason| reason)
    });
}

fn listed(problems: Vec<Problem>) -> String {
    assert!(!problems.is_empty());
    problems.iter().map(|problem| format!("{problem}\n")).collect()
}

/// What the page does with a model before it can paint, and the start of a simulation.
pub(crate) fn put_to_use(model: &Model) -> String {
    let mut said = String::new();
    for method in METHODS {
        let answer = method.solve_quickly(model).map_err(|reason| reason.to_string());
        said += &answer.map_or_else(
            |reason| if reason.contains("NaN") { reason } else { String::new() },
            |answer| format!("{} {:?} ", answer.method, answer.warnings),
        );
    }
    // The page leaves the search for a crew's policy to its worker.
    if model.crew.is_none() {
        sample_path(model, 1, 1..121).wip();
        let mut simulation = Simulation::new(model, &Options::default()).unwrap();
        simulation.advance(3000);
        said += &format!("{:?}", simulation.answer().warnings);
    }
    said
}

fn lesson_in_use(lesson: &Lesson, answer: &str) -> String {
    let mut said = String::new();
    for block in &lesson.blocks {
        said += &match block {
            Block::Prose(html) => lesson.at_start(html),
            Block::Question(question) => {
                (question.variant(Identity { assignment: "", student: "s1" }, "fuzz", 0))
                    .map_or_else(
                        |reason| reason,
                        |variant| format!("{:?} {}", variant.judge(answer), variant.solution()),
                    )
            }
            _ => String::new(),
        };
    }
    said
}

#[test]
fn models() {
    let corpus = [files("tests/stored", "toml"), files("examples", "toml")].concat();
    run_on_text("model", 1500, corpus, |text| {
        owners(text).into_iter().flatten().take(3).for_each(|(owner, _)| drop(form(text, owner)));
        let model = Model::read(text).map_err(listed)?;
        Ok(put_to_use(&model) + &ciw_script(&model).unwrap_or_default())
    });
}

#[test]
fn lessons() {
    let corpus = [
        files("tests/stored", "md"),
        vec![project_file("web/teach/blank.md").into()],
        files("lessons", "md"),
    ]
    .concat();
    run_on_text("lesson", 200, corpus, |text| {
        Ok(lesson_in_use(&Lesson::read(text).map_err(listed)?, "1"))
    });
}

#[test]
fn expressions_and_typed_answers() {
    let corpus = [
        "-(2 + load) ^ 0.5 / 3",
        "min(1, sqrt(load), max(2, 3)) * exp(ln(2))",
        "1,234.5e-3 %",
        "3 / 4",
        "round(1 / load)",
    ];
    run_on_text("expression", 2000, corpus.map(Into::into).into(), |text| {
        let lesson = |answer| {
            Lesson::read(&format!(
                "+++\ntitle = 'T'\n+++\n```question\nid = 'q'\nask = 'A?'\ndraw = {{ load = [0.5] }}\nanswer = '{answer}'\n```"
            ))
        };
        let typed = lesson_in_use(&lesson("load").unwrap(), text);
        Ok(lesson(text).map_or_else(listed, |lesson| lesson_in_use(&lesson, "1")) + &typed)
    });
}

#[test]
fn links() {
    let links = stored("links.txt");
    let lesson = |link: &str| {
        let stem = link.strip_prefix("#/lesson/")?.split_once('?')?.0;
        Some((stem.to_owned(), Lesson::read(catalog::source(stem)?).ok()?))
    };
    let lessons: Vec<(String, Lesson)> = links.lines().filter_map(lesson).collect();
    run_on_text("link", 3000, links.lines().map(Into::into).collect(), |text| {
        let (path, query) = text.split_once('?').unwrap_or(("", text));
        let (_, lesson) =
            lessons.iter().find(|(stem, _)| path.ends_with(stem)).unwrap_or(&lessons[0]);
        let written = LabState::from_query(lesson, query)?.to_query(lesson);
        assert_eq!(
            LabState::from_query(lesson, &written).map(|state| state.to_query(lesson)).as_ref(),
            Ok(&written)
        );
        Ok(String::new())
    });
}

fn coursework() -> Arc<Coursework> {
    Coursework::open(Assignment::read(&stored("assignment.json")).unwrap()).unwrap()
}

#[test]
fn hand_ins() {
    let (coursework, json) = (coursework(), stored("hand-in.json"));
    let corpus = vec![
        json.clone().into(),
        stored("hand-in-code.txt").into(),
        crate::zipped(&[("a.json", json.as_bytes())]),
    ];
    Fuzzer::run("hand-in", 1500, corpus, |bytes| grading_notes(&coursework, "file.zip", bytes));
}

#[test]
fn assignments_progress_projects_and_lms_states() {
    let (coursework, student) = (coursework(), Student::new("s1001", "").unwrap());
    let score = |coursework: &Coursework, progress: &Progress| {
        coursework
            .score(&coursework.standings(&student, &coursework.efforts(&student, progress)))
            .to_string()
    };
    let sample = |name| vec![stored(name).trim().into()];
    run_on_text("progress", 1000, sample("progress.json"), |text| {
        Ok(score(&coursework, &Progress::read(text)?))
    });
    run_on_text("lms", 1000, sample("lms-state.txt"), |text| {
        Ok(score(&coursework, &coursework.from_lms_state(&student, text)?))
    });
    run_on_text("assignment", 300, sample("assignment.json"), |text| {
        Ok(score(&*Coursework::open(Assignment::find_in(text.as_bytes())?)?, &Progress::default()))
    });
    run_on_text("project", 1000, sample("project.json"), |text| {
        let project = Project::from_file(text.as_bytes())?;
        assert_eq!(Project::from_code(&project.to_code()).as_ref(), Ok(&project));
        Ok(project.title())
    });
}

fn fitted(bytes: &[u8]) -> String {
    let mut choices = Choices::default();
    for _ in 0..6 {
        match Sheet::read(bytes, &choices).and_then(|sheet| sheet.sample(&choices)) {
            Ok(sample) => {
                return Fit::new(sample)
                    .map_or_else(|reason| reason, |fit| fit.time(None) + &fit.replay(None).0);
            }
            Err(queuelab_data::Doubt::Asked { replies, .. }) => {
                choices = replies[0].choices.clone()
            }
            Err(queuelab_data::Doubt::Refused(reason)) => return reason,
        }
    }
    panic!("the questions do not end");
}

#[test]
fn data_files() {
    let corpus = [
        "job;time\n1;1,5\n2;2,25\n3;0,75\n4;12,5\n",
        "Weld\n\nstart,took\n03/04/2026 08:00,01:30\n03/04/2026 08:07,02:15\n13/04/2026 09:00,1:00:45\n",
        "2026-03-04T08:00:00Z\n2026-03-04T08:05:30+01:00\n2026-03-05 00:01\n",
        "when\t\"min\"\n4 Mar 2026 8:00 AM\t1.5 min\nMarch 5, 2026 1:00 PM\t90 s\n6.3.26 23:59\t\"1,200.5\"\n",
    ];
    Fuzzer::run("csv", 1500, corpus.map(Into::into).into(), fitted);
}

/// The parts are damaged before they are packed, or the checksum would turn nearly all away.
#[test]
fn workbooks() {
    const PARTS: [(&str, &str); 6] = [
        (
            "_rels/.rels",
            r#"<Relationships><Relationship Id="r0" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#,
        ),
        (
            "xl/workbook.xml",
            r#"<workbook><workbookPr date1904="0"/><sheets><sheet name="a" sheetId="1" r:id="r1"/></sheets></workbook>"#,
        ),
        (
            "xl/_rels/workbook.xml.rels",
            r#"<Relationships><Relationship Id="r1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/></Relationships>"#,
        ),
        ("xl/sharedStrings.xml", "<sst><si><t>time &amp; more</t></si></sst>"),
        (
            "xl/styles.xml",
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[mm]:ss"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="22"/></cellXfs></styleSheet>"#,
        ),
        (
            "xl/worksheets/sheet1.xml",
            r#"<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c></row><row r="2"><c r="A2" s="1"><v>0.001</v></c><c r="B2" s="2"><v>46000.5</v></c></row><row r="3"><c r="A3" s="1"><v>0.002</v></c><c r="B3" s="2"><v>46000.6</v></c></row></sheetData></worksheet>"#,
        ),
    ];
    let packed = |bytes: &[u8]| {
        crate::zipped(
            &PARTS
                .iter()
                .map(|part| part.0)
                .zip(bytes.split(|&byte| byte == 1))
                .collect::<Vec<_>>(),
        )
    };
    let sound = PARTS.map(|part| part.1).join("\u{1}").into_bytes();
    assert!(fitted(&packed(&sound)).contains("mean"), "{}", fitted(&packed(&sound)));
    Fuzzer::run("xlsx", 1000, vec![sound], |bytes| fitted(&packed(bytes)));
}

/// Each has once held up the page, or failed in another way.
#[test]
fn models_that_were_found_wanting() {
    let models = [
        "horizon = 2e-9\narrival = { sine = { mean = 0.35, amplitude = 0.15, period = 1e-9 } }\nstation = [{ name = 'a', servers = 3, service = { mean = 1e9 } }]",
    ];
    for text in models {
        let said = put_to_use(&Model::read(text).unwrap());
        assert!(!said.is_empty() && !said.contains("NaN"), "{said}");
    }
}
