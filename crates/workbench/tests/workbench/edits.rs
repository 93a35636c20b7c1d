use proptest::{prelude::*, sample::Index, test_runner::RngSeed};
use queuelab_model::{Measure, Model};
use queuelab_workbench::{EXAMPLES, Edit, Owner, Project, form, owners};

fn fill(owner: Owner, key: &str, typed: &str) -> Edit {
    Edit::Fill(owner, key.into(), typed.into())
}

fn applied(text: &str, edits: impl IntoIterator<Item = Edit>) -> String {
    edits.into_iter().fold(text.into(), |text: String, edit| edit.apply(&text).unwrap())
}

fn wip(text: &str) -> f64 {
    queuelab_study::exact(&Model::read(text).unwrap())
        .unwrap()
        .get(None, Measure::Wip)
        .unwrap()
        .value
}

#[test]
fn a_line_with_rework_is_built_from_nothing_and_taken_apart() {
    let line = applied(&Project::blank().model, vec![Edit::AddStation(None); 3]);
    // Three M/M/1 queues at a load of a half.
    assert!((wip(&line) - 3.0).abs() < 1e-9);
    let looped = applied(
        &line,
        [
            Edit::Connect { from: 2, to: Some(1), share: Some(0.25) },
            fill(Owner::Station(1), "name", "weld"),
        ],
    );
    // The last two have the load 0.5 / 0.75, and so hold 2 each.
    assert!((wip(&looped) - 5.0).abs() < 1e-9);
    assert!((wip(&applied(&looped, [Edit::AddClass])) - 5.0).abs() < 1e-9);
    assert!(
        (wip(&applied(&looped, [Edit::AddClass, Edit::Remove(Owner::Class(0))])) - 5.0).abs()
            < 1e-9
    );
    assert!((wip(&applied(&looped, [Edit::Remove(Owner::Station(1))])) - 3.0).abs() < 1e-9);
    assert!((wip(&applied(&looped, [Edit::AddStation(Some(2))])) - 6.0).abs() < 1e-9);
    assert!(
        fill(Owner::Station(0), "service.mean", "-1").apply(&looped).unwrap_err().contains("-1")
    );
    assert!(
        fill(Owner::Station(0), "name", "weld").apply(&looped).unwrap_err().contains("already")
    );
}

#[test]
fn an_edit_changes_only_its_own_value() {
    let text = "# Ours\narrival = { rate = 0.5 }  # counted\n\n# The old one\n[[station]]\nname = \"saw\"   # hall 2\nservice = { mean = 1, scv = 2 }  # timed\n";
    assert_eq!(
        applied(text, [fill(Owner::Station(0), "service.mean", "1,25")]),
        text.replace("mean = 1", "mean = 1.25")
    );
    assert_eq!(
        applied(text, [fill(Owner::Station(0), "name", "mill")]),
        text.replace("saw", "mill")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_edits_keep_the_model_sound_and_every_comment(example: Index, steps in prop::collection::vec(any::<(u8, Index, Index, Index)>(), 1..6)) {
        let commented = example.get(EXAMPLES).1.lines().enumerate().map(|(number, line)| if line.contains('#') { format!("{line}\n") } else { format!("{line} # note {number}.\n") });
        let mut text: String = commented.collect();
        let comments: Vec<String> = text.lines().filter_map(|line| Some(line.split_once('#')?.1.into())).collect();
        prop_assume!(Model::read(&text).is_ok());
        for (kind, first, second, third) in steps {
            let (count, all) = (Model::read(&text).unwrap().stations.len(), [vec![(Owner::Model, String::new())], owners(&text).unwrap()].concat());
            let owner = first.get(&all).0;
            let edit = match kind % 8 {
                0 => Edit::AddStation(Some(first.index(count))),
                1 => Edit::AddClass,
                2 if count > 1 => Edit::Remove(owner),
                3 => Edit::Connect { from: first.index(count), to: second.index(count + 1).checked_sub(1), share: None },
                4 => Edit::Visit { class: 0, station: second.index(count) },
                _ => fill(owner, &second.get(&form(&text, owner)).key, third.get::<&str>(&["", "2", "0,5", "-1", "1e99", "a \"b\" #c", "é", "pallets", "endless stock", "arrivals"])),
            };
            text = edit.apply(&text).unwrap_or(text);
            prop_assert!(Model::read(&text).is_ok(), "{edit:?}\n{text}");
            prop_assert!(comments.iter().all(|comment| text.contains(comment)), "{edit:?}\n{text}");
        }
    }
}
