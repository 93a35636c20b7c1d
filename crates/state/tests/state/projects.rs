use proptest::{prelude::*, test_runner::RngSeed};
use queuelab_state::{
    Direction::{Redo, Undo},
    Projects,
};
use queuelab_storage::Kind;
use queuelab_workbench::{EXAMPLES, Project};

use crate::{Tab, next_key};

const LINES: &str = "a = 0\n\nb = 0\n\nc = 0\n";

fn workbench(tab: &Tab) -> Projects {
    Projects::open(tab.load(), next_key)
}

fn replace(projects: &mut Projects, old: &str, new: &str) -> Result<(), String> {
    let mut edited = projects.current().clone();
    edited.model = edited.model.replace(old, new);
    projects.change(edited)
}

fn one_project_in_two_tabs() -> (Projects, Projects) {
    let tab = Tab::new();
    let mut first = workbench(&tab);
    first.add(Project::new(LINES));
    (first, workbench(&tab.another()))
}

#[test]
fn a_reload_opens_the_tabs_own_project() {
    let first = Tab::new();
    workbench(&first).add(Project::new("first"));
    let (second, third) = (first.another(), first.another());
    assert_eq!(workbench(&second).current().model, "first");
    workbench(&third).add(Project::new("third"));
    for (tab, model) in [(&first, "first"), (&second, "first"), (&third, "third")] {
        assert_eq!(workbench(tab).current().model, model);
    }
}

#[test]
fn undo_takes_back_its_own_change_and_keeps_the_other_tabs() {
    let (mut first, mut second) = one_project_in_two_tabs();
    replace(&mut first, "a = 0", "a = 1").unwrap();
    second.refresh();
    replace(&mut second, "c = 0", "c = 2").unwrap();
    first.step(Undo).unwrap();
    assert_eq!(first.current().model, "a = 0\n\nb = 0\n\nc = 2\n");
    first.step(Redo).unwrap();
    second.step(Undo).unwrap();
    assert_eq!(second.current().model, "a = 1\n\nb = 0\n\nc = 0\n");
}

#[test]
fn undo_refuses_where_the_other_tab_has_changed_the_same_line() {
    let (mut first, mut second) = one_project_in_two_tabs();
    replace(&mut first, "a = 0", "a = 1").unwrap();
    second.refresh();
    replace(&mut second, "a = 1", "a = 2").unwrap();
    assert!(first.step(Undo).unwrap_err().starts_with("Undo would erase"));
    assert!(first.current().model.starts_with("a = 2"));
}

#[test]
fn two_changes_of_one_line_both_survive() {
    let (mut first, mut second) = one_project_in_two_tabs();
    replace(&mut first, "a = 0", "a = 1").unwrap();
    assert!(replace(&mut second, "a = 0", "a = 2").unwrap_err().contains("saved in a copy"));
    first.refresh();
    assert!(first.current().model.starts_with("a = 1"));
    assert!(second.current().model.starts_with("a = 2"));
    assert_eq!(first.titles().len(), 2);
}

#[test]
fn each_project_keeps_its_undo_and_quick_typing_is_one_step() {
    let mut projects = workbench(&Tab::new());
    projects.add(Project::new(""));
    let key = projects.key().to_owned();
    for (text, time) in [("a", 0.0), ("ab", 300.0), ("abc", 5000.0), ("abcd", 5100.0)] {
        projects.type_text(|project| project.model = text.into(), time).unwrap();
    }
    projects.duplicate();
    assert!(!projects.has_step(Undo));
    projects.choose(&key).unwrap();
    for expected in ["ab", "", ""] {
        projects.step(Undo).unwrap();
        assert_eq!(projects.current().model, expected);
    }
}

#[test]
fn every_example_is_a_project_of_its_own_and_is_added_once() {
    let mut projects = workbench(&Tab::new());
    for (_, model) in EXAMPLES.iter().chain(EXAMPLES) {
        projects.add(Project::new(model));
    }
    assert_eq!(projects.titles().len(), EXAMPLES.len());
}

#[test]
fn a_project_of_a_newer_release_is_never_replaced() {
    let tab = Tab::new();
    let mut projects = workbench(&tab);
    projects.add(Project::new(LINES));
    let key = projects.key().to_owned();
    tab.load().set(Kind::Project, &key, r#"{"format":99}"#);
    assert!(replace(&mut projects, "a = 0", "a = 1").is_err());
    assert!(projects.choose(&key).unwrap_err().contains("newer QueueLab"));
    assert_eq!(tab.load().get(Kind::Project, &key).unwrap(), r#"{"format":99}"#);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// The first tab edits line `a`, the second line `c`. Each line must end as it would with its tab alone.
    #[test]
    fn two_tabs_never_undo_each_other(actions in prop::collection::vec((0..2_usize, 0..4_u8), 0..30)) {
        let (first, second) = one_project_in_two_tabs();
        let mut tabs = [first, second];
        let mut values = [vec![0], vec![0]];
        let mut places = [0, 0];
        for (number, (tab, action)) in (1..).zip(actions) {
            let name = ["a", "c"][tab];
            match action {
                0 => {
                    let old = format!("{name} = {}\n", values[tab][places[tab]]);
                    replace(&mut tabs[tab], &old, &format!("{name} = {number}\n")).unwrap();
                    places[tab] += 1;
                    values[tab].truncate(places[tab]);
                    values[tab].push(number);
                }
                1 => {
                    tabs[tab].step(Undo).unwrap();
                    places[tab] = places[tab].saturating_sub(1);
                }
                2 => {
                    tabs[tab].step(Redo).unwrap();
                    places[tab] = (places[tab] + 1).min(values[tab].len() - 1);
                }
                _ => tabs[tab].refresh(),
            }
        }
        tabs[0].refresh();
        let expected = format!("a = {}\n\nb = 0\n\nc = {}\n", values[0][places[0]], values[1][places[1]]);
        prop_assert_eq!(&tabs[0].current().model, &expected);
    }
}
