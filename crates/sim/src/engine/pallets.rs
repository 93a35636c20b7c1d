//! The pallets of a closed system: where they start, and what they carry next.

use queuelab_model::Model;

use super::{
    Engine,
    job::{Destination, StepId},
    material::Claim,
};

impl Engine {
    /// Puts the pallets into the shop, class after class.
    pub(super) fn place_pallets(&mut self, model: &Model) {
        let mut owners = Vec::new();
        for (class, own) in model.classes.iter().enumerate() {
            owners.extend(std::iter::repeat_n(class as u16, own.pallets.unwrap_or(0) as usize));
        }
        for pallet in 0..model.population().unwrap_or(0) as usize {
            let owner = owners.get(pallet).copied();
            if self.material.is_some() {
                self.claim_material(Claim::Pallet(owner));
                continue;
            }
            let first = self.assign_first_step(owner);
            let class = &self.routing.classes[usize::from(self.routing.step(first).class)];
            // The parts of an assembly must begin together.
            let later = class.steps.clone().filter(|_| class.components.is_empty());
            let has_room = |&step: &StepId| self.full_entry::<false>(step).is_none();
            match [first].into_iter().chain(later).find(has_room) {
                Some(step) => self.admit_in_general(step),
                None => self.entrance.wait_outside(owner),
            }
        }
    }

    /// For the pallet of a job of this class.
    #[inline(always)]
    pub(super) fn choose_reload(&mut self, class: u16) -> Destination {
        let owner = self.owner_of_pallet(class);
        if self.retire_pallet(owner) {
            return Destination::Exit;
        }
        Destination::Reload(self.assign_first_step(owner))
    }

    #[inline(always)]
    fn owner_of_pallet(&self, class: u16) -> Option<u16> {
        self.routing.classes[usize::from(class)].has_own_pallets.then_some(class)
    }

    /// Says whether it is one that was taken away.
    #[inline(always)]
    fn retire_pallet(&mut self, owner: Option<u16>) -> bool {
        let retired = self.entrance.retired_pallets.get_mut(usize::from(owner.unwrap_or(0)));
        retired.filter(|retired| **retired > 0).map(|retired| *retired -= 1).is_some()
    }

    /// The pallet of a job of this class goes outside, and waits there for material and room.
    pub(super) fn return_pallet(&mut self, class: u16) {
        let owner = self.owner_of_pallet(class);
        if !self.retire_pallet(owner) {
            self.claim_material(Claim::Pallet(owner));
        }
    }
}
