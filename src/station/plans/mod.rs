//! Plans from the stored documents.

mod coverage;
mod explain;
mod planner;

use super::Station;
use crate::problem::Result;
use crate::resolve::Plan;
pub(crate) use crate::resolve::PlanRequest;
pub(crate) use coverage::MasterCoverage;
pub(super) use coverage::Masters;
pub(crate) use explain::{PlanFile, PlanView, PlannedObject};
pub(super) use planner::Planner;

impl Station {
    pub(crate) fn plan(&self, request: &PlanRequest) -> Result<Plan> {
        self.store.read(|db| Planner::new(db).plan(request))
    }
}

#[cfg(test)]
mod matcher_tests;
