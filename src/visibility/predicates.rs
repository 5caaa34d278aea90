//! Turns the results of tests into predicates, so that the device skips hidden draws and the CPU never waits.

use std::sync::Arc;

use super::query_set::QuerySet;
use crate::error::Result;
use crate::gpu::{
    Binding, Bindings, Buffer, ComputeProgram, Counted, Device, Frame, IndirectDraws, Pass, Predicates, Use,
};

/// Each invocation of these takes as many indirect draws as it must.
const PREDICATE_GROUPS: u32 = 16;

pub(super) fn predicate_bindings(device: &Arc<Device>, buffers: [&Buffer; 3]) -> Result<Bindings> {
    Bindings::new(device, "predicated draws", &buffers.map(Binding::ComputeStorage))
}

/// Gives `query_set` room for that many indirect draws, which stand in for conditional rendering.
pub(super) fn reserve_draws(device: &Arc<Device>, query_set: &mut QuerySet, capacity: u32) -> Result<()> {
    if query_set.indirect.as_ref().is_none_or(|draws| draws.capacity() < capacity) {
        let draws = IndirectDraws::new(device, capacity)?;
        let bindings = predicate_bindings(device, [&query_set.results, &draws.wanted, &draws.allowed])?;
        (query_set.indirect, query_set.indirect_bindings) = (Some(draws), Some(bindings));
    }
    Ok(())
}

/// Lets draws depend on the fresh results, which were `written` so.
pub(super) fn make_predicates(
    frame: &mut Frame<'_>,
    program: &mut ComputeProgram,
    query_set: &mut QuerySet,
    written: Use,
) -> Result<Predicates> {
    let (fresh, reader) =
        (query_set.fresh(), if query_set.indirect.is_some() { Use::ComputeStorage } else { Use::Predicate });
    frame.commands().buffers_barrier(&[written], &[Use::CopySource, reader]);
    let tally = frame.tally_of(Counted::Predicates, &query_set.results, 4 * u64::from(fresh.start), fresh.len());
    query_set.send_answers(frame.commands());
    if let (Some(draws), Some(bindings)) = (&mut query_set.indirect, &query_set.indirect_bindings)
        && let Some(header) = draws.begin_round()
    {
        program.refresh();
        frame.commands().buffers_barrier(&[Use::Indirect, Use::ComputeStorage], &[Use::ComputeStorage]);
        frame.bind_compute(program, bindings);
        frame.push_compute(program, &header);
        frame.dispatch_groups(PREDICATE_GROUPS);
        frame.commands().buffers_barrier(&[Use::ComputeStorage], &[Use::Indirect]);
    }
    Ok(Predicates { buffer: query_set.results.raw(), first: fresh.start, tally: tally?, indirect: None, current: None })
}

/// The frame borrows the indirect draws too, so that `Pass::draw_object` can add to them.
pub(super) fn lend_predicates(pass: &mut Pass<'_, '_>, predicates: Predicates, query_set: &mut QuerySet) {
    pass.frame.predicates = Some(Predicates { indirect: query_set.indirect.take(), ..predicates });
}

/// Ends the predicate in force. It does nothing if none were lent.
pub(super) fn take_back_predicates(pass: &mut Pass<'_, '_>, query_set: &mut QuerySet) {
    pass.set_predicate(None);
    if let Some(predicates) = pass.frame.predicates.take() {
        query_set.indirect = predicates.indirect;
    }
}
