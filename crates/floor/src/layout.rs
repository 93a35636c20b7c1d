//! Where the stations stand on the floor, in pixels from its top left corner.

use queuelab_chart::{Point, Size, layers};
use queuelab_model::{Model, Servers, Station};

use crate::routes::{self, Route};

#[derive(Clone, Default, PartialEq)]
pub struct Layout {
    pub stations: Vec<Place>,
    pub routes: Vec<Route>,
    /// The heights between which the stations lie.
    pub station_band: [f64; 2],
    pub machine_width: f64,
    pub machine_height: f64,
    /// Of the entrance, and of the exit. 0 where there is no room for one, or no use.
    pub end_widths: [f64; 2],
    /// The height of both.
    pub middle: f64,
    pub is_compact: bool,
    /// The machines stand in several rows, and are too low for words above a job of full size.
    pub is_low: bool,
    /// The machines are too narrow for words.
    pub is_tiny: bool,
    /// The aisles are too narrow for words.
    pub is_cramped: bool,
    pub is_line: bool,
    /// It has too many arcs to draw.
    pub is_tangled: bool,
    /// Whether jobs arrive by themselves, and are not taken from stock.
    pub is_fed: bool,
    /// More than the screen has, if the shop cannot be drawn in less.
    pub width: f64,
    pub height: f64,
    pub font: f64,
    /// A job's width, with the gap to the next.
    pub pitch: f64,
}

#[derive(Clone, Default, PartialEq)]
pub struct Place {
    pub name: String,
    pub column: usize,
    /// Where its column's buffers may begin.
    pub door: f64,
    /// The middle of the machine's left edge.
    pub at: Point,
    pub buffers: Vec<Buffer>,
    /// Whether it can hold several jobs, or needs its whole width for its state.
    pub is_group: bool,
    pub has_store: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Buffer {
    pub at: Point,
    pub width: f64,
    pub places: Option<u32>,
    /// At an assembly station: whose parts it takes.
    pub feeder: Option<usize>,
}

impl Layout {
    /// With `has_labels`, even a line leaves room for a label on each arc.
    pub fn new(model: &Model, Size { width, font, .. }: Size, has_labels: bool) -> Self {
        let ways = routes::Ways::of(model);
        let (cells, is_line) =
            (cells(model, &ways), model.is_line() && !(has_labels && model.gap().is_some()));
        let has_buffer = |index: usize| {
            model.stations[index].servers != Servers::Ample
                && !(model.is_source(index)
                    && model.stores.is_none()
                    && (is_line || model.has_assembly()))
        };
        let mut is_buffered = vec![false; cells.iter().map(|cell| cell.0 + 1).max().unwrap_or(1)];
        cells.iter().enumerate().for_each(|(index, cell)| is_buffered[cell.0] |= has_buffer(index));
        let (columns, buffers) =
            (is_buffered.len() as f64, is_buffered.iter().filter(|&&is| is).count() as f64);

        let is_tree =
            model.has_assembly() && model.stations.iter().all(|station| station.next.len() == 1);
        // A network needs an aisle before each column, and before the exit, for its arcs.
        let aisles = if is_line || is_tree || ways.is_tangled { 0.0 } else { columns + 1.0 };
        let is_compact = width < (15.0 + 9.0 * columns + 7.5 * buffers + 4.0 * aisles) * font;
        let is_cramped = width < (8.0 + 4.7 * columns + 4.0 * buffers + 4.0 * aisles) * font;
        let [pitch, machine_width, end_width, gap] =
            if is_compact { [1.25, 4.4, 3.9, 0.3] } else { [2.15, 9.0, 6.5, 1.0] }
                .map(|ems| ems * font);
        let aisle = aisles.min(1.0) * if is_cramped { 2.4 } else { 4.2 } * font;
        let funnel = if model.has_assembly() { 1.6 * font } else { 0.0 };
        // A large shop gives up its ends first, then shrinks its machines, and at last scrolls.
        let fixed = aisles * aisle + buffers * funnel;
        let has_ends =
            width >= 2.0 * end_width + columns * machine_width + buffers * 3.0 * font + fixed;
        let end_widths = [has_ends && !model.has_assembly(), has_ends]
            .map(|is_shown| if is_shown { end_width } else { 0.0 });
        let width = width.max((2.5 * columns + 2.0 * buffers) * font + fixed);
        let machine_width = machine_width.min((width - fixed) / (columns + 0.6 * buffers));
        let free = width - end_widths[0] - end_widths[1] - fixed - columns * (machine_width + gap);
        let room = (free / buffers.max(1.0) - gap).max(0.0);

        let mut left = end_widths[0] + if buffers == 0.0 { free / 2.0 } else { 0.0 };
        let edges: Vec<(f64, f64)> = is_buffered
            .iter()
            .map(|&is_buffered| {
                let door = left + aisle + gap;
                let machine = door + if is_buffered { room + gap + funnel } else { 0.0 };
                left = machine + machine_width;
                (door, machine)
            })
            .collect();

        let routes = ways.routes(&cells, is_buffered.len());
        let [up, down] =
            [-1.0, 1.0].map(|side| cells.iter().map(|cell| side * cell.1).fold(0.0, f64::max));
        let is_low = up + down > 0.0;
        let machine_height = if is_low { 3.1 } else { 4.0 } * font;
        let stores = model.cells();
        let has_notes = model.stations.iter().any(has_note);
        let store_line = f64::from(u8::from(!stores.is_empty()) + u8::from(has_notes)) * 1.2 * font;
        let row_pitch = machine_height + 2.0 * font + store_line;
        let [above, below] = routes::lanes(&routes)
            .map(|lanes| (lanes as f64 * routes::LANE_EMS + 0.3 * lanes.min(1) as f64) * font);
        let under_lanes = -routes::top_row(&routes, &cells) * row_pitch;
        let ceiling = above.max(up * row_pitch - under_lanes);
        let middle = ceiling + under_lanes + 0.6 * font + machine_height / 2.0;
        let height_of = |index: usize| middle + cells[index].1 * row_pitch;
        let place = |index: usize| {
            let (station, (door, machine)) = (&model.stations[index], edges[cells[index].0]);
            let buffer = |places: Option<u32>, feeder: Option<usize>| {
                let width =
                    places.map_or(room, |places| room.min(f64::from(places) * pitch + 0.4 * font));
                Buffer {
                    at: (door + (room - width) / 2.0, height_of(feeder.unwrap_or(index))),
                    width,
                    places,
                    feeder,
                }
            };
            let own = (has_buffer(index) && station.inputs.is_empty())
                .then(|| buffer(station.buffer, None));
            Place {
                name: station.name.clone(),
                column: cells[index].0,
                door,
                at: (machine, height_of(index)),
                buffers: own
                    .into_iter()
                    .chain(
                        station.inputs.iter().map(|input| buffer(input.buffer, Some(input.from))),
                    )
                    .collect(),
                is_group: station.servers != Servers::Count(1)
                    || station.lot.is_some()
                    || station.batch.is_some()
                    || station.is_shared()
                    || station.operators.pools().next().is_some(),
                has_store: stores.iter().any(|cell| cell.station == index),
            }
        };
        let floor = middle + down * row_pitch + machine_height / 2.0 + 1.7 * font + store_line;
        Self {
            stations: (0..cells.len()).map(place).collect(),
            routes,
            station_band: [ceiling, floor],
            machine_width,
            machine_height,
            end_widths,
            middle,
            is_compact,
            is_low,
            is_tiny: machine_width < 3.9 * font,
            is_cramped,
            is_line,
            is_tangled: ways.is_tangled,
            is_fed: model.is_open() && stores.is_empty(),
            width,
            height: floor + below,
            font,
            pitch,
        }
    }
}

/// Whether a line under its name can say what forms there, or what became of a job.
fn has_note(station: &Station) -> bool {
    station.lot.is_some()
        || station.batch.is_some()
        || station.move_batch.is_some()
        || station.can_discard()
}

/// Each station's column and row. The feeders of an assembly stand right before it, and the
/// transporters below the route.
fn cells(model: &Model, ways: &routes::Ways) -> Vec<(usize, f64)> {
    let (count, arcs) = (model.stations.len(), ways.between_stations());
    if model.has_assembly() {
        // Rework would put a station behind itself.
        let goes_on = |&(from, to): &(usize, usize)| to > from || !model.leads_to(to, from);
        let reversed: Vec<_> = arcs.filter(goes_on).map(|(from, to)| (to, from)).collect();
        let cells = layers(count, &reversed, &[]);
        let last = cells.iter().map(|cell| cell.0).max().unwrap_or(0);
        return cells.into_iter().map(|(column, row)| (last - column, row)).collect();
    }
    let (transporters, machines): (Vec<usize>, Vec<usize>) =
        (0..count).partition(|&index| model.stations[index].is_transporter);
    let node = |station: usize| machines.partition_point(|&other| other < station);
    let placed = if ways.is_tangled {
        let rows = (machines.len() as f64 / 4.0).sqrt().ceil();
        let columns = (machines.len() as f64 / rows).ceil() as usize;
        (0..machines.len())
            .map(|index| (index % columns, (index / columns) as f64 - (rows - 1.0) / 2.0))
            .collect()
    } else {
        let starts: Vec<usize> = ways.entry.iter().filter_map(|route| route.to.map(node)).collect();
        layers(
            machines.len(),
            &arcs.map(|(from, to)| (node(from), node(to))).collect::<Vec<_>>(),
            &starts,
        )
    };
    let mut lowest =
        vec![f64::NEG_INFINITY; placed.iter().map(|cell| cell.0 + 1).max().unwrap_or(1)];
    placed.iter().for_each(|&(column, row)| lowest[column] = lowest[column].max(row));
    let mut cells: Vec<(usize, f64)> =
        (0..count).map(|station| placed.get(node(station)).copied().unwrap_or_default()).collect();
    for station in transporters {
        let column =
            (0..lowest.len()).min_by(|&a, &b| lowest[a].total_cmp(&lowest[b])).unwrap_or(0);
        lowest[column] += 1.0;
        cells[station] = (column, lowest[column]);
    }
    cells
}
