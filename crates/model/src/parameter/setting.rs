//! The parameters of work centers, operators, due dates, material and costs.

use serde::{Deserialize, Serialize};

use crate::{
    Batch, Costs, Model, Station, Time,
    keys::{self, Key, station},
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum StationSetting {
    Lot,
    /// The fewest and the most jobs together.
    Batch,
    BatchMost,
    BatchLeast,
    Move,
    /// Of the setups of this class, or else of all.
    Setup(Option<usize>, Moment),
    /// Of the classes that have no setup time of their own.
    UsualSetup(Moment),
    SetupEvery,
    Patience(Moment),
    RepairScv,
    Scrap,
    WaitTarget,
    Cost,
    /// Of the machine with this index.
    Speed(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum ModelSetting {
    Group,
    /// Of this class, or else of the model.
    Due(Option<usize>, Moment),
    MaterialStock,
    MaterialOrder,
    LeadTime(Moment),
    /// Of the store behind this station.
    Order(usize),
    /// Of this pool.
    OperatorCount(usize),
    OperatorCost(usize),
    /// An index into the keys of `costs`.
    Cost(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Moment {
    Mean,
    Scv,
}

pub(super) const GONE: &str = "is of a part that the model no longer has";
pub(super) const MOMENTS: [Moment; 2] = [Moment::Mean, Moment::Scv];

impl Moment {
    fn key(self) -> &'static Key {
        match self {
            Self::Mean => keys::time::MEAN,
            Self::Scv => keys::time::SCV,
        }
    }

    fn of(self, time: &Time) -> f64 {
        match self {
            Self::Mean => time.mean,
            Self::Scv => time.scv,
        }
    }

    pub(super) fn set(self, time: Option<&mut Time>, value: f64) -> Result<(), String> {
        let time = time.ok_or(GONE)?;
        match self {
            Self::Mean => time.mean = value,
            Self::Scv => time.scv = time.family.check_scv(value)?,
        }
        Ok(())
    }
}

impl StationSetting {
    pub(super) fn key(self) -> &'static Key {
        match self {
            Self::Lot => station::LOT,
            Self::Batch => station::BATCH,
            Self::BatchMost => keys::batch::MOST,
            Self::BatchLeast => keys::batch::LEAST,
            Self::Move => station::MOVE,
            Self::Setup(_, moment) | Self::UsualSetup(moment) | Self::Patience(moment) => {
                moment.key()
            }
            Self::SetupEvery => keys::setup::EVERY,
            Self::RepairScv => keys::breakdowns::REPAIR_SCV,
            Self::Scrap => station::SCRAP,
            Self::WaitTarget => station::WAIT_TARGET,
            Self::Cost => station::COST,
            Self::Speed(_) => station::MACHINES,
        }
    }

    /// The key of the station in whose table it stands.
    pub(super) fn table(self) -> Option<&'static Key> {
        match self {
            Self::BatchMost | Self::BatchLeast => Some(station::BATCH),
            Self::Setup(..) | Self::SetupEvery => Some(station::SETUP),
            Self::Patience(_) => Some(station::PATIENCE),
            Self::RepairScv => Some(station::BREAKDOWNS),
            _ => None,
        }
    }

    /// Those that a path like `each.lot` can name.
    pub(super) fn common() -> Vec<Self> {
        let mut all = vec![Self::Lot, Self::Batch, Self::BatchMost, Self::BatchLeast, Self::Move];
        all.extend(MOMENTS.map(|moment| Self::Setup(None, moment)));
        all.push(Self::SetupEvery);
        all.extend(MOMENTS.map(Self::Patience));
        all.extend([Self::RepairScv, Self::Scrap, Self::WaitTarget, Self::Cost]);
        all
    }

    /// `None` if the station does not have it.
    pub(super) fn value(self, station: &Station) -> Option<f64> {
        let setup = station.setup.as_ref();
        Some(match self {
            Self::Lot => station.lot?.into(),
            Self::Batch | Self::BatchMost => station.batch?.most.into(),
            Self::BatchLeast => station.batch?.least.into(),
            Self::Move => station.move_batch?.into(),
            Self::Setup(Some(class), moment) => moment.of(setup?.time_of(class)?),
            Self::Setup(None, moment) => moment.of(setup?.times().last()?),
            Self::UsualSetup(moment) => moment.of(setup?.time.as_ref()?),
            Self::SetupEvery => setup?.every?.into(),
            Self::Patience(moment) => moment.of(station.patience.as_ref()?),
            Self::RepairScv => station.breakdowns?.repair_scv,
            Self::Scrap => station.scrap?,
            Self::WaitTarget => station.wait_target?,
            Self::Cost => station.cost?,
            Self::Speed(machine) => *station.machines.get(machine)?,
        })
    }

    pub(super) fn set(self, station: &mut Station, value: f64) -> Result<(), String> {
        let count = value as u32;
        let Batch { least, most } = station.load();
        let setup = station.setup.as_mut().ok_or(GONE);
        match self {
            Self::Lot => station.lot = Some(count),
            Self::Batch => station.batch = Some(Batch { least: count, most: count }),
            Self::BatchMost => station.batch = Some(Batch { least: least.min(count), most: count }),
            Self::BatchLeast => {
                self.key().at_most(most).check(value)?;
                station.batch = Some(Batch { least: count, most });
            }
            Self::Move => station.move_batch = Some(count),
            Self::Setup(Some(class), moment) => {
                let setup = setup?;
                let mut time = setup.time_of(class).cloned();
                moment.set(time.as_mut(), value)?;
                setup.class_times.resize(setup.class_times.len().max(class + 1), None);
                setup.class_times[class] = time;
            }
            Self::Setup(None, moment) => {
                let setup = setup?;
                for time in setup.class_times.iter_mut().flatten().chain(&mut setup.time) {
                    moment.set(Some(time), value)?;
                }
            }
            Self::UsualSetup(moment) => moment.set(setup?.time.as_mut(), value)?,
            Self::SetupEvery => setup?.every = Some(count),
            Self::Patience(moment) => moment.set(station.patience.as_mut(), value)?,
            Self::RepairScv => station.breakdowns.as_mut().ok_or(GONE)?.repair_scv = value,
            Self::Scrap => station.scrap = Some(value),
            Self::WaitTarget => station.wait_target = Some(value),
            Self::Cost => station.cost = Some(value),
            Self::Speed(machine) => *station.machines.get_mut(machine).ok_or(GONE)? = value,
        }
        Ok(())
    }
}

/// In the order of their keys.
fn cost_rates(costs: &mut Costs) -> [&mut f64; keys::costs::ALL.len()] {
    let Costs { stock, backlog, wip, lost, late, order } = costs;
    [stock, backlog, wip, lost, late, order]
}

impl ModelSetting {
    pub(super) fn key(self) -> &'static Key {
        match self {
            Self::Group => keys::arrival::GROUP,
            Self::Due(_, moment) | Self::LeadTime(moment) => moment.key(),
            Self::MaterialStock => keys::material::STOCK,
            Self::MaterialOrder => keys::material::ORDER,
            Self::Order(_) => station::ORDER,
            Self::OperatorCount(_) => keys::operator::COUNT,
            Self::OperatorCost(_) => keys::operator::COST,
            Self::Cost(index) => keys::costs::ALL[index],
        }
    }

    /// `None` if the model does not have it.
    pub(super) fn value(self, model: &Model) -> Option<f64> {
        let material = model.material.as_ref();
        Some(match self {
            Self::Group => model.is_open().then_some(model.group)?.into(),
            Self::Due(Some(class), moment) => moment.of(model.due_of(class)?),
            Self::Due(None, moment) => moment.of(model.due.as_ref()?),
            Self::MaterialStock => material?.stock.into(),
            Self::MaterialOrder => material?.order.into(),
            Self::LeadTime(moment) => moment.of(&material?.lead_time),
            Self::Order(station) => model.stores.as_ref()?.orders[station]?.into(),
            Self::OperatorCount(pool) => model.operators[pool].count.into(),
            Self::OperatorCost(pool) => model.operators[pool].cost?,
            Self::Cost(index) => *cost_rates(&mut model.costs?)[index],
        })
    }

    pub(super) fn set(self, model: &mut Model, value: f64) -> Result<(), String> {
        let count = value as u32;
        match self {
            Self::Group => model.group = count,
            Self::Due(Some(class), moment) => {
                let mut time = model.due_of(class).cloned();
                moment.set(time.as_mut(), value)?;
                model.classes[class].due = time;
            }
            Self::Due(None, moment) => moment.set(model.due.as_mut(), value)?,
            Self::MaterialStock => model.material.as_mut().ok_or(GONE)?.stock = count,
            Self::MaterialOrder => model.material.as_mut().ok_or(GONE)?.order = count,
            Self::LeadTime(moment) => {
                moment.set(model.material.as_mut().map(|own| &mut own.lead_time), value)?
            }
            Self::Order(station) => {
                model.stores.as_mut().ok_or(GONE)?.orders[station] = Some(count)
            }
            Self::OperatorCount(pool) => model.operators[pool].count = count,
            Self::OperatorCost(pool) => model.operators[pool].cost = Some(value),
            Self::Cost(index) => *cost_rates(model.costs.as_mut().ok_or(GONE)?)[index] = value,
        }
        Ok(())
    }
}
