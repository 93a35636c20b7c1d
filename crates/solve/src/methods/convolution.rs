//! The product form of a closed network, summed station by station (Buzen, 1973).

use queuelab_model::{Distributions, Measure, Model, Population};

use super::{Outcome, fixed_point};
use crate::{
    chain::Budget,
    closed::{Closed, Kind, TABLE_REACH, VisitTimes},
    lattice::Lattice,
    network::Occupancy,
    scaled_float::ScaledFloat,
};

/// Past this many steps, the stations where no job waits do without their distributions.
const STEPS_FOR_DELAYS: f64 = 1e7;

pub(super) fn exact(model: &Model) -> Outcome {
    let closed = Closed::of(model)?;
    closed.require_product_form()?;
    solve(&closed)
}

/// Solberg's CAN-Q: all pallets are common, and each time is exponential with the mix's mean.
/// It needs the output mix. Where the model plans none, that of PMVA is taken.
pub(super) fn can_q(model: &Model) -> Outcome {
    let closed = Closed::of(model)?;
    if !model.has_own_pallets() {
        return solve(&closed);
    }
    let planned = model
        .classes
        .iter()
        .map(|class| class.planned_share.map(|share| if class.share > 0.0 { share } else { 0.0 }));
    let shares: Vec<f64> = match planned.collect::<Option<Vec<f64>>>() {
        Some(shares) if shares.iter().any(|&share| share > 0.0) => shares,
        _ => {
            let classes = fixed_point::pmva(model)
                .map_err(|_| "needs each class's `share` of the output")?
                .classes;
            classes
                .iter()
                .map(|class| class.get(Measure::Mix).map_or(0.0, |mix| mix.value))
                .collect()
        }
    };
    let total: f64 = shares.iter().sum();
    solve(&closed.mixed(shares.iter().map(|share| share / total).collect()))
}

/// Whether solving it, or declining to, takes no more than some milliseconds.
pub(super) fn is_quick(model: &Model) -> bool {
    let Ok(closed) = Closed::of(model) else { return true };
    let Ok(lattice) = Lattice::of(&closed) else { return true };
    closed.require_product_form().is_err() || Tables { closed: &closed, lattice }.steps() < 4e6
}

/// The long run of one station.
struct Marginal {
    /// Of 0, 1, 2 and more jobs.
    chances: Vec<f64>,
    /// By kind.
    occupancies: Vec<Occupancy>,
}

/// Each table has a weight for every population of the lattice.
struct Tables<'a> {
    closed: &'a Closed<'a>,
    lattice: Lattice,
}

impl Tables<'_> {
    fn queues(&self) -> Vec<usize> {
        (0..self.closed.speeds.len())
            .filter(|&index| !self.closed.speeds[index].is_empty())
            .collect()
    }

    /// Of adding each queue once.
    fn steps_a_pass(&self) -> f64 {
        let layers: usize = self.closed.speeds.iter().map(|speeds| speeds.len() + 1).sum();
        4.0 * layers as f64 * self.lattice.size as f64 * self.lattice.most.len() as f64
    }

    fn steps(&self) -> f64 {
        let depth = libm::log2(self.queues().len() as f64 + 1.0).ceil() + 3.0;
        depth * (self.steps_a_pass() + 2.0 * Budget::STORED * self.lattice.size as f64)
    }

    fn work(&self, station: usize) -> Vec<f64> {
        self.closed.kinds.iter().map(|kind| kind.demands[station].work()).collect()
    }

    /// The weights with one more job at a station, summed over that job's kind.
    #[inline]
    fn with_one_more_job(
        &self,
        table: &[ScaledFloat],
        number: usize,
        pallets: &[usize],
        work: &[f64],
    ) -> ScaledFloat {
        let kinds = (0..pallets.len()).filter(|&kind| pallets[kind] > 0);
        kinds.fold(ScaledFloat::ZERO, |sum, kind| {
            sum + table[number - self.lattice.strides[kind]] * work[kind]
        })
    }

    /// Of one station alone.
    fn alone(&self, work: &[f64], speed: impl Fn(usize) -> f64) -> Vec<ScaledFloat> {
        let mut table = vec![ScaledFloat::ONE; self.lattice.size];
        self.lattice.each(|number, pallets| {
            table[number] = self.with_one_more_job(&table, number, pallets, work)
                * (1.0 / speed(pallets.iter().sum()))
        });
        table
    }

    /// Of the stations where no job waits, which act as one.
    fn delays(&self, except: Option<usize>) -> Vec<ScaledFloat> {
        let is_counted =
            |index: usize| self.closed.speeds[index].is_empty() && Some(index) != except;
        let work = self.closed.kinds.iter().map(|kind| {
            kind.demands
                .iter()
                .enumerate()
                .filter(|&(index, _)| is_counted(index))
                .map(|(_, demand)| demand.work())
                .sum()
        });
        self.alone(&work.collect::<Vec<f64>>(), |jobs| jobs as f64)
    }

    /// With these queues added. Each layer has one job more at the station; the last has all the rest.
    fn with_queues(&self, mut table: Vec<ScaledFloat>, queues: &[usize]) -> Vec<ScaledFloat> {
        for &station in queues {
            let work = self.work(station);
            let speeds = &self.closed.speeds[station];
            let mut layer = table;
            table = vec![ScaledFloat::ZERO; layer.len()];
            for speed in &speeds[..speeds.len() - 1] {
                let mut next = vec![ScaledFloat::ZERO; layer.len()];
                self.lattice.each(|number, pallets| {
                    next[number] =
                        self.with_one_more_job(&layer, number, pallets, &work) * (1.0 / speed)
                });
                for (sum, weight) in table.iter_mut().zip(std::mem::replace(&mut layer, next)) {
                    *sum += weight;
                }
            }
            let slowness = 1.0 / speeds[speeds.len() - 1];
            self.lattice.each(|number, pallets| {
                layer[number] = layer[number]
                    + self.with_one_more_job(&layer, number, pallets, &work) * slowness
            });
            for (sum, weight) in table.iter_mut().zip(layer) {
                *sum += weight;
            }
        }
        table
    }

    /// Calls `visit` with each queue and the table of everything else. Halving saves most of the work.
    fn each_without(
        &self,
        table: Vec<ScaledFloat>,
        queues: &[usize],
        visit: &mut dyn FnMut(usize, &[ScaledFloat]),
    ) {
        match queues {
            [] => {}
            [only] => visit(*only, &table),
            _ => {
                let (front, back) = queues.split_at(queues.len() / 2);
                self.each_without(self.with_queues(table.clone(), back), front, visit);
                self.each_without(self.with_queues(table, front), back, visit);
            }
        }
    }

    fn marginal(&self, station: usize, others: &[ScaledFloat], network: ScaledFloat) -> Marginal {
        let own = self.alone(&self.work(station), |jobs| self.closed.speed(station, jobs));
        let full = self.lattice.size - 1;
        let mut chances = vec![0.0; self.closed.population() + 1];
        let mut occupancies =
            vec![Occupancy { working: 0.0, waiting: 0.0 }; self.lattice.most.len()];
        chances[0] = others[full].over(network);
        self.lattice.each(|number, pallets| {
            let chance = (own[number] * others[full - number]).over(network);
            let jobs = pallets.iter().sum::<usize>();
            let served = jobs.min(self.closed.servers(station));
            chances[jobs] += chance;
            for (occupancy, &count) in occupancies.iter_mut().zip(pallets) {
                let share = chance * count as f64 / jobs as f64;
                occupancy.waiting += share * (jobs - served) as f64;
                occupancy.working += share * served as f64;
            }
        });
        Marginal { chances, occupancies }
    }
}

fn solve(closed: &Closed) -> Outcome {
    let tables = Tables { closed, lattice: Lattice::of(closed)? };
    Budget::default().spend(tables.steps())?;
    let queues = tables.queues();
    let full = tables.lattice.size - 1;
    let stations = closed.speeds.len();
    let network = tables.with_queues(tables.delays(None), &queues);
    let without_waits = |kind: &Kind| {
        kind.demands.iter().map(|demand| VisitTimes { wait: 0.0, service: demand.mean }).collect()
    };
    let mut visit_times: Vec<Vec<VisitTimes>> = closed.kinds.iter().map(without_waits).collect();
    let mut distributions = vec![Distributions::default(); stations];
    let mut visit = |station: usize, others: &[ScaledFloat]| {
        let Marginal { chances, occupancies } = tables.marginal(station, others, network[full]);
        distributions[station] = Distributions::new(chances.into_iter().map(Into::into), []);
        for (kind, Occupancy { waiting, working }) in occupancies.into_iter().enumerate() {
            let rate = network[full - tables.lattice.strides[kind]].over(network[full])
                * closed.kinds[kind].demands[station].visits;
            if rate > 0.0 {
                visit_times[kind][station] =
                    VisitTimes { wait: waiting / rate, service: working / rate };
            }
        }
    };
    tables.each_without(tables.delays(None), &queues, &mut visit);
    if (stations - queues.len()) as f64 * tables.steps_a_pass() <= STEPS_FOR_DELAYS {
        for station in (0..stations).filter(|station| !queues.contains(station)) {
            visit(station, &tables.with_queues(tables.delays(Some(station)), &queues));
        }
    }
    let mut solution = closed.solution(&visit_times);
    solution.distributions = distributions;
    // With more pallets than it has, a shop may block, or queue where its times are not exponential.
    let is_valid = |row: &Population| {
        let mut stations = closed.model.stations.iter();
        stations.all(|station| {
            let starts_to_queue = station
                .servers
                .count()
                .is_some_and(|count| (closed.population() as u32..row.population).contains(&count));
            station.capacity().is_none_or(|places| places >= row.population)
                && (!starts_to_queue || station.service.is_exponential())
        })
    };
    solution.populations = populations(closed).into_iter().flatten().filter(is_valid).collect();
    Ok(solution)
}

fn populations(closed: &Closed) -> Option<Vec<Population>> {
    let [kind] = &closed.kinds[..] else { return None };
    let tables = Tables { closed, lattice: Lattice::new(vec![kind.pallets + TABLE_REACH])? };
    let network = tables.with_queues(tables.delays(None), &tables.queues());
    let row = |pallets: usize| {
        let throughput = network[pallets - 1].over(network[pallets]);
        Population {
            population: pallets as u32,
            throughput,
            flow_time: pallets as f64 / throughput,
        }
    };
    Some((kind.pallets.saturating_sub(TABLE_REACH).max(1)..network.len()).map(row).collect())
}
