//! Whether a model is given more work than it can do.

use queuelab_model::Warning;

use crate::{Traffic, control::stability};

impl Traffic<'_> {
    /// Says which queue or backlog grows without end, where that can be proved.
    pub fn overload(&self) -> Option<Warning> {
        if self.model.horizon.is_some() {
            None
        } else if self.model.is_controlled() {
            stability::growing_backlog(self.model)
        } else {
            self.growing_queue()
        }
    }
}
