//! A model as text, for one that has none of its own, such as a lab's at some setting.

mod arrival;
mod class;
mod head;
mod routes;
mod station;
mod table;
mod transport;

use queuelab_model::{Model, keys};
use queuelab_study::Traffic;
use toml_edit::{DocumentMut, Item};

pub(crate) use routes::station_routes;
pub(crate) use table::shares;
use transport::Transport;

/// Reading it gives the same model, to twelve digits. With a stand-in the steps may be in another order.
/// The error is a sentence.
pub fn model_text(model: &Model) -> Result<String, String> {
    let transport = Transport::of(model);
    let mut document = DocumentMut::from(head::keys(model).into_table());
    let stations =
        (0..model.stations.len()).map(|index| station::keys(model, index, &transport).into_table());
    document.insert(keys::model::STATION.name, Item::ArrayOfTables(stations.collect()));
    if !model.classes.is_empty() {
        let classes = (0..model.classes.len())
            .map(|index| class::keys(model, index, &transport).into_table());
        document.insert(keys::model::CLASS.name, Item::ArrayOfTables(classes.collect()));
    }
    let text = document.to_string();
    // A stand-in or a parameter can give routes that no file can state.
    match Model::read(&text) {
        Ok(read) if have_same_demands(&read, model) => Ok(text),
        _ => Err("This setting cannot be written as a model file.".into()),
    }
}

fn have_same_demands(read: &Model, model: &Model) -> bool {
    let demands = |model: &Model| Traffic::of(model).demands().collect::<Vec<_>>();
    let is_close = |(read, own): (f64, f64)| read == own || (read - own).abs() <= 1e-6 * own;
    demands(read).into_iter().zip(demands(model)).all(is_close)
}
