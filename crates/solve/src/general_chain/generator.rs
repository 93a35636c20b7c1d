//! The states of a shop under one set of shifts, and the rates between them. States are listed as they are needed.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{
    MOST_STATES, Obstacle,
    choices::Choices,
    rules::{Counted, Transition},
    shop::{Duty, Shop},
    spend,
    state::{Group, State, Status},
};
use crate::chain::Budget;

/// What one run of the rules is charged, and what each of the state's groups adds to that.
const STEPS_A_TRANSITION: f64 = 200.0;
const STEPS_A_GROUP: f64 = 50.0;

/// States with their chances.
pub(super) type Law = IndexMap<State, f64, FxBuildHasher>;

pub(super) struct Generator<'a> {
    pub shop: &'a Shop<'a>,
    pub duties: Vec<Duty>,
    pub states: IndexSet<State, FxBuildHasher>,
    /// By state. `None` until it is expanded.
    pub rows: Vec<Option<Row>>,
}

/// All that can happen in one state.
#[derive(Default)]
pub(super) struct Row {
    pub moves: Vec<Rated<u32>>,
    pub counted: Vec<Rated<Counted>>,
}

pub(super) struct Rated<T> {
    pub what: T,
    /// 0 if the rate is constant. Otherwise it is a multiple of the arrival rate of this profile, counted from 1.
    pub clock: u16,
    pub rate: f64,
}

fn add_rate<T: PartialEq>(list: &mut Vec<Rated<T>>, what: T, clock: u16, rate: f64) {
    match list.iter_mut().find(|known| known.what == what && known.clock == clock) {
        Some(known) => known.rate += rate,
        None => list.push(Rated { what, clock, rate }),
    }
}

/// A clock that can ring. A job is given by its group and its place there.
#[derive(Clone, Copy)]
enum Event {
    PhaseEnd(usize, u32),
    FailureOrRepair(usize, u32),
    GapPhaseEnd(usize),
    /// Under this profile.
    Arrival(usize),
}

/// Calls `visit` with each state that `rule` can lead to, its chance, and what was counted on the way.
pub(super) fn outcomes(
    shop: &Shop,
    duties: &[Duty],
    from: &State,
    budget: &mut Budget,
    rule: &dyn Fn(&mut Transition),
    visit: &mut dyn FnMut(State, f64, &[Counted]),
) -> Result<(), Obstacle> {
    let mut choices = Choices::default();
    let mut counted = Vec::new();
    loop {
        choices.begin_run();
        counted.clear();
        let state = from.clone();
        let mut transition =
            Transition { shop, duties, state, choices: &mut choices, counted: &mut counted };
        rule(&mut transition);
        let mut state = transition.state;
        spend(
            budget,
            STEPS_A_TRANSITION + STEPS_A_GROUP * (state.groups.len() + state.cells.len()) as f64,
        )?;
        state.normalize(shop);
        visit(state, choices.chance(), &counted);
        if !choices.advance() {
            return Ok(());
        }
    }
}

/// The law after `rule` has been applied. `count` gets what was counted, with its chance.
pub(super) fn apply(
    shop: &Shop,
    duties: &[Duty],
    law: &Law,
    budget: &mut Budget,
    rule: &dyn Fn(&mut Transition),
    count: &mut dyn FnMut(Counted, f64),
) -> Result<Law, Obstacle> {
    let mut next = Law::default();
    for (state, &weight) in law {
        outcomes(shop, duties, state, budget, rule, &mut |state, chance, counted| {
            *next.entry(state).or_default() += weight * chance;
            for &what in counted {
                count(what, weight * chance);
            }
        })?;
        if next.len() > MOST_STATES {
            return Err(Obstacle::TooManyStates);
        }
    }
    Ok(next)
}

/// The law of the shop at time 0. The jobs are placed one at a time, so that equal states are merged early.
pub(super) fn starting_law(
    shop: &Shop,
    duties: &[Duty],
    budget: &mut Budget,
    count: &mut dyn FnMut(Counted, f64),
) -> Result<Law, Obstacle> {
    let model = shop.model;
    let mut law = Law::from_iter([(State::default(), 1.0)]);
    let mut then = |rule: &dyn Fn(&mut Transition)| {
        apply(shop, duties, &law, budget, rule, count).map(|next| law = next)
    };
    then(&|start| start.fill_stores())?;
    for (index, class) in model.classes.iter().enumerate() {
        for _ in 0..class.pallets.unwrap_or(0) {
            then(&|start| start.place_pallet(Some(index)))?;
        }
    }
    for _ in 0..model.population().filter(|_| !model.has_own_pallets()).unwrap_or(0) {
        then(&|start| start.place_pallet(None))?;
    }
    for (index, station) in model.stations.iter().enumerate() {
        for (class, &jobs) in station.starting_wip.iter().enumerate() {
            let Some(step) = shop.first_step_at(class, index) else { continue };
            for _ in 0..jobs {
                then(&|start| start.place_starting_job(step))?;
            }
        }
    }
    then(&|start| start.begin_endless_demand())?;
    then(&|start| start.follow_shop())?;
    Ok(law)
}

impl<'a> Generator<'a> {
    pub(super) fn new(shop: &'a Shop, duties: Vec<Duty>) -> Self {
        Self { shop, duties, states: IndexSet::default(), rows: Vec::new() }
    }

    pub(super) fn index_of(&mut self, state: State) -> usize {
        let (index, _) = self.states.insert_full(state);
        self.rows.resize_with(self.states.len(), || None);
        index
    }

    /// Works out the state's row.
    pub(super) fn expand(&mut self, index: usize, budget: &mut Budget) -> Result<(), Obstacle> {
        let shop = self.shop;
        let from = self.states[index].clone();
        let mut row = Row::default();
        for (event, rate) in self.events(&from) {
            let clock = if let Event::Arrival(profile) = event { profile as u16 + 1 } else { 0 };
            let rule = |transition: &mut Transition| carry_out(event, transition);
            outcomes(shop, &self.duties, &from, budget, &rule, &mut |state, chance, counted| {
                let (to, _) = self.states.insert_full(state);
                if to != index {
                    add_rate(&mut row.moves, to as u32, clock, rate * chance);
                }
                for &what in counted {
                    add_rate(&mut row.counted, what, clock, rate * chance);
                }
            })?;
        }
        self.rows.resize_with(self.states.len(), || None);
        self.rows[index] = Some(row);
        if self.states.len() > MOST_STATES { Err(Obstacle::TooManyStates) } else { Ok(()) }
    }

    fn events(&self, state: &State) -> Vec<(Event, f64)> {
        let shop = self.shop;
        let mut events = Vec::new();
        for (index, &Group { part, status, count }) in state.groups.iter().enumerate() {
            let Status::InService(service) = status else { continue };
            let step = &shop.steps[part.step as usize];
            let station = &shop.model.stations[step.station];
            let extra = shop.extra_phases[step.station].as_ref().filter(|_| service.is_extra);
            let phase_rate = extra.unwrap_or(&step.phases).rates[usize::from(service.phase)];
            let is_working = !service.is_down && !service.is_set_aside;
            // Under shifts a job's place in the order matters. Otherwise the first stands for all.
            let places = if station.shifts.is_some() { count } else { 1 };
            let jobs = f64::from(count / places);
            for place in 0..places {
                if is_working {
                    let rate = jobs * phase_rate * self.speed(state, step.station);
                    events.push((Event::PhaseEnd(index, place), rate));
                }
                if let Some(breakdowns) =
                    station.breakdowns.filter(|_| is_working || service.is_down)
                {
                    let mean = if service.is_down { breakdowns.mttr } else { breakdowns.mttf };
                    events.push((Event::FailureOrRepair(index, place), jobs / mean));
                }
            }
        }
        if let Some(gap) = &shop.gap {
            let rates = state.gaps.iter().map(|&phase| gap.rates[usize::from(phase)]);
            events.extend((0..).map(Event::GapPhaseEnd).zip(rates));
        }
        events
            .extend((0..shop.model.profiles().len()).map(|profile| (Event::Arrival(profile), 1.0)));
        events
    }

    fn speed(&self, state: &State, index: usize) -> f64 {
        let station = &self.shop.model.stations[index];
        if station.speeds.is_empty() {
            return self.duties[index].speed;
        }
        let jobs = state.on_machines(self.shop, index) + state.ready(self.shop, index);
        self.duties[index].speed * station.speed(jobs as usize)
    }
}

fn carry_out(event: Event, transition: &mut Transition) {
    match event {
        Event::PhaseEnd(group, place) => {
            let index = transition.state.single_out(group, place);
            transition.end_phase(index);
        }
        Event::FailureOrRepair(group, place) => {
            let index = transition.state.single_out(group, place);
            transition.change_service(index, |service| service.is_down = !service.is_down);
        }
        Event::GapPhaseEnd(stream) => transition.end_gap_phase(stream),
        Event::Arrival(profile) => {
            transition.arrive(transition.shop.model.has_own_arrivals().then_some(profile))
        }
    }
    transition.follow_shop();
}
