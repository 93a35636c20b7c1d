use queuelab_course::{Task, catalog};
use queuelab_state::{Assignments, Drafts, Import};
use queuelab_storage::Kind;
use queuelab_syllabus::Syllabus;

use crate::{Tab, next_number};

fn assignments(tab: &Tab) -> Assignments {
    Assignments::open(tab.load(), next_number)
}

#[test]
fn two_tabs_edit_one_assignment_and_each_reloads_its_own() {
    let tab = Tab::new();
    let mut first = assignments(&tab);
    first.add_lesson("mm1").unwrap();
    let mut second = assignments(&tab.another());
    second.add_lesson("why-queues-form").unwrap();
    first.edit(|assignment| assignment.title = "Week 1".into()).unwrap();
    let stems: Vec<_> = second.current().lessons.into_iter().map(|lesson| lesson.stem).collect();
    assert_eq!(stems, ["why-queues-form", "mm1"]);

    second.duplicate().unwrap();
    assert_eq!(second.current().title, "Week 1 (copy)");
    assert_eq!(assignments(&tab).current().title, "Week 1");
    second.delete();
    assert!(!second.is_current_stored() && second.current().lessons.is_empty());
}

#[test]
fn another_version_or_a_bad_setting_does_not_replace_what_is_stored() {
    let mut assignments = assignments(&Tab::new());
    assignments.add_lesson("mm1").unwrap();
    let stored = assignments.current();
    let mut other = stored.clone();
    other.title = "Other".into();
    assert_eq!(assignments.import(&other), Ok(Import::WouldReplace));
    let mut task: Task = stored.lessons[0].tasks[0].clone();
    task.points = -1.0;
    assert!(
        assignments.set_task("mm1", &task.id.clone(), Some(task)).unwrap_err().contains("points")
    );
    assert_eq!(assignments.current(), stored);
    assert_eq!(assignments.import(&stored), Ok(Import::Opened));
}

#[test]
fn an_assignment_that_cannot_be_read_is_named_and_left() {
    let tab = Tab::new();
    tab.load().set(Kind::Assignment, "old", "{");
    tab.load().set_last_open(Kind::Assignment, "old");
    let mut assignments = assignments(&tab);
    assignments.add_lesson("mm1").unwrap();
    assert!(assignments.unreadable().unwrap().starts_with("The stored assignment old is damaged"));
    assert_eq!(tab.load().get(Kind::Assignment, "old").unwrap(), "{");
}

#[test]
fn an_assignment_takes_a_drafts_new_text_only_on_request() {
    let tab = Tab::new();
    let (mut drafts, mut assignments) = (Drafts::open(tab.load()), assignments(&tab));
    let text = catalog::source("mm1").unwrap();
    drafts.add("mm1", text);
    assert_eq!(drafts.current().unwrap(), "mm1-2");
    assignments.add_lesson("mm1-2").unwrap();
    let before = assignments.current().lessons.remove(0);
    let renamed = text.replace(&format!("id = \"{}\"", before.tasks[0].id), "id = \"renamed\"");
    drafts.edit("mm1-2", text, &renamed).unwrap();
    assert_eq!(assignments.current().lessons[0], before);
    assignments.renew_lesson("mm1-2").unwrap();
    let after = assignments.current().lessons.remove(0);
    let (added, kept) = after.tasks.split_last().unwrap();
    assert_eq!((&after.source, kept, &*added.id), (&Some(renamed), &before.tasks[1..], "renamed"));
}

#[test]
fn a_draft_that_two_tabs_edit_loses_no_line() {
    let tab = Tab::new();
    let (mut first, mut second) = (Drafts::open(tab.load()), Drafts::open(tab.another().load()));
    let seen = "a\n\nb\n";
    first.add("notes", seen);
    first.edit("notes", seen, "A\n\nb\n").unwrap();
    second.edit("notes", seen, "a\n\nB\n").unwrap();
    assert_eq!(first.text("notes").unwrap(), "A\n\nB\n");
    assert!(second.edit("notes", seen, "x\n\nb\n").unwrap_err().contains("“notes-2”"));
    assert_eq!(first.text("notes").unwrap(), "A\n\nB\n");
    assert_eq!(first.text("notes-2").unwrap(), "x\n\nb\n");
}

#[test]
fn a_draft_stays_open_when_another_tab_renames_it() {
    let tab = Tab::new();
    let mut first = Drafts::open(tab.load());
    first.add("a", "another draft");
    first.add("notes", "one");
    let second_tab = tab.another();
    let mut second = Drafts::open(second_tab.load());
    first.rename("notes", "week-1").unwrap();
    first.rename("week-1", "week-2").unwrap();
    assert_eq!(second.current().unwrap(), "week-2");
    assert_eq!(Drafts::open(second_tab.load()).current().unwrap(), "week-2");

    // The editor of the second tab has not yet heard of the new name.
    second.edit("notes", "one", "two").unwrap();
    assert_eq!(first.stems(), ["a", "week-2"]);
    assert_eq!(first.text("week-2").unwrap(), "two");
    second.take_back("notes", "one", "two").unwrap();
    second.rename("notes", "week-3").unwrap();
    assert_eq!(first.stems(), ["a", "week-3"]);
    assert_eq!(first.text("week-3").unwrap(), "one");

    first.delete("week-3");
    assert!(second.rename("week-3", "week-4").unwrap_err().contains("deleted"));
    assert_eq!(first.stems(), ["a"]);
}

#[test]
fn a_tab_can_restore_its_draft_that_another_tab_has_deleted() {
    let tab = Tab::new();
    let mut first = Drafts::open(tab.load());
    first.add("a", "another draft");
    first.add("notes", "one");
    let mut second = Drafts::open(tab.another().load());
    first.rename("notes", "week-1").unwrap();
    first.edit("week-1", "one", "two").unwrap();
    second.refresh();
    assert_eq!(second.deleted_in_another_tab(), None);
    second.edit("week-1", "two", "three").unwrap();

    first.delete("week-1");
    second.refresh();
    assert_eq!(first.deleted_in_another_tab(), None);
    assert_eq!(second.deleted_in_another_tab().unwrap(), "week-1");
    second.edit("a", "another draft", "typed meanwhile").unwrap();
    second.follow_choice();
    second.restore_deleted();
    assert_eq!(second.current().unwrap(), "week-1");
    assert_eq!(first.text("week-1").unwrap(), "three");
    assert_eq!(first.latest_stem("notes"), "week-1");

    first.delete("week-1");
    second.choose_current();
    assert_eq!((second.deleted_in_another_tab(), second.current()), (None, Some("a".into())));
}

#[test]
fn the_draft_that_opens_after_a_deletion_stays_open_when_another_tab_adds_one() {
    let tab = Tab::new();
    let mut first = Drafts::open(tab.load());
    first.add("notes", "kept");
    first.add("old", "deleted");
    first.delete("old");
    Drafts::open(tab.another().load()).add("a", "new");
    assert_eq!(first.current().unwrap(), "notes");
}

#[test]
fn renaming_a_draft_in_a_full_browser_keeps_the_stored_one() {
    let tab = Tab::new();
    let mut drafts = Drafts::open(tab.load());
    drafts.add("a", "text");
    for refused in ["MM1", "", "Очередь"] {
        assert!(drafts.rename("a", refused).is_err());
    }
    drafts.rename("a", "b").unwrap();
    tab.browser.set_full(true);
    drafts.rename("b", "c").unwrap();
    assert_eq!(Drafts::open(tab.load()).stems(), ["b"]);
}

#[test]
fn each_week_of_a_plan_makes_one_assignment_with_its_homework() {
    for plan in Syllabus::of_the_course().unwrap().plans {
        let mut assignments = assignments(&Tab::new());
        for week in &plan.weeks {
            assignments.assign_week(&week.title, week).unwrap();
            let mut questions = Vec::new();
            for lesson in assignments.current().lessons {
                let ids = lesson.tasks.iter().map(|task| task.id.split('.').next().unwrap());
                questions.extend(ids.map(|id| format!("{}/{id}", lesson.stem)));
            }
            questions.dedup();
            let mut homework = week.homework.clone();
            homework.sort();
            questions.sort();
            assert_eq!(questions, homework);
        }
        let last = assignments.current();
        assignments.start_new();
        assignments.assign_week(&last.title, plan.weeks.last().unwrap()).unwrap();
        assert_eq!(assignments.current(), last);
    }
}
