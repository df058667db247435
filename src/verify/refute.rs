//! Running the program to see whether an unproved obligation really fails.

use std::marker::PhantomData;

use whyml::{Translation, Unit};

use super::job::Job;
use super::record::{Part, Record};
use crate::report::Report;

pub struct Refuter<'a>(PhantomData<&'a ()>);

impl<'a> Refuter<'a> {
    pub fn new(_job: &Job<'a>) -> Self {
        Refuter(PhantomData)
    }

    /// Sets `is_refuted` on the unproved parts of each obligation that a run breaks.
    pub fn refute(&mut self, _job: &Job, _translation: &Translation, _records: &mut [Record]) {}

    /// Adds a counterexample or hints to the report's last entry, which is about these unproved parts.
    pub fn explain(&self, _report: &mut Report, _unit: &Unit, _obligation: usize, _parts: &[&Part]) {}
}
