use queuelab_chart::Size;
use queuelab_floor::{MachineState, layout::Layout, sketch, snapshot::Snapshot, tokens::tokens};

use crate::{events, scene, stretches};

const LAPTOP: Size = Size { width: 900.0, height: 200.0, font: 12.0 };

#[test]
fn a_feeder_of_an_assembly_is_blocked_only_by_its_own_full_buffer() {
    let scene = scene("assembly", "");
    let layout = Layout::new(scene.model(), LAPTOP, false);
    let mut was_blocked = [false; 3];
    for path in stretches(&scene) {
        for now in events(&path) {
            let stations = Snapshot::at(scene.model(), &path, now).stations;
            for (inlet, buffer) in layout.stations[3].buffers.iter().enumerate() {
                let (feeder, waiting) =
                    (buffer.feeder.unwrap(), stations[3].queue(inlet, buffer).1.len());
                let state = stations[feeder].state();
                assert!(waiting <= 2, "{waiting} parts at {now}");
                assert!(
                    state == MachineState::Working
                        || (state == MachineState::Blocked && waiting == 2),
                    "feeder {feeder} at {now}"
                );
                was_blocked[feeder] |= state == MachineState::Blocked;
            }
        }
    }
    assert_eq!(was_blocked, [true; 3]);
}

#[test]
fn every_pallet_is_on_the_floor() {
    for pallets in [1, 2, 7] {
        let scene = scene("pallets", &format!("pallets={pallets}"));
        let layout = Layout::new(scene.model(), LAPTOP, false);
        for path in stretches(&scene) {
            for now in events(&path) {
                let tokens = tokens(&layout, &Snapshot::at(scene.model(), &path, now), false);
                let in_shop = tokens.iter().filter(|token| {
                    token.state.starts_with("waiting") || token.state.starts_with("held")
                });
                assert_eq!(in_shop.count(), pallets, "at {now}");
            }
        }
    }
}

#[test]
fn every_conwip_card_is_on_the_floor() {
    let scene = scene("kanban-and-conwip", "layout=conwip");
    for path in stretches(&scene) {
        for now in events(&path) {
            let svg = sketch::draw(scene.model(), path.frame(now).unwrap(), 75.0).groups.concat();
            let parts = ["part", "held", "stocked"]
                .map(|class| svg.matches(&format!("class=\"{class}\"")).count());
            assert_eq!(parts.iter().sum::<usize>(), 6, "at {now}");
        }
    }
}
