//! Making a radio hold what is wanted: read, write the difference, read back.
//!
//! Whenever a fast path lets us down it is given up and the radio is read again, so every round
//! starts from what is really there. Putting the snapshot back is the same loop with another aim.

use std::collections::BTreeSet;

use super::batch::{Answer, Batch};
use super::fast::FastPaths;
use super::packing::{Request, Room};
use super::reader::Reader;
use super::region::Region;
use super::{Ending, Next, Outcome, Phase, Progress, Snapshot, Work, faults, writer};
use crate::dm::message::{Verb, code};
use crate::dm::path::{self, Secrets};
use crate::dm::{AccountObject, Feature};
use crate::mo::{self, Change, Node, Target, Tree};
use crate::problem::{Problem, Result};

/// Enough to give up every fast path and to meet permanent nodes at every depth.
const MAX_ROUNDS: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Starting,
    Snapshot,
    Paused,
    Writing,
    /// Reading after a write that went wrong.
    Recovering,
    Verifying,
    /// Reading node by node what the fast path showed as wrong, in case that is what is wrong.
    Confirming(Feature),
}

#[derive(Default)]
pub(super) struct Converge {
    /// One for each region; none for an account.
    targets: Vec<Target>,
    secrets: Secrets,
    regions: Vec<Region>,
    writes: bool,
    stage: Stage,
    reader: Reader,
    missing_parents: Vec<String>,
    snapshot: Option<Snapshot>,
    /// Planned before the pause, so that what cannot be written fails before anything is.
    first_write: Batch,
    rounds: usize,
    wrote: bool,
    /// The fast paths of the latest write.
    used: BTreeSet<Feature>,
    /// The requests that have had their second chance.
    repeated: BTreeSet<(Verb, String)>,
    mismatches: Vec<Change>,
    /// Why the snapshot is being put back.
    failure: Option<Problem>,
    restored: bool,
}

impl Converge {
    pub(super) fn reading(targets: Vec<Target>) -> Self {
        Self {
            regions: targets.iter().map(Region::from).collect(),
            secrets: Secrets::of(&targets),
            targets,
            ..Self::default()
        }
    }

    pub(super) fn writing(targets: Vec<Target>) -> Self {
        Self {
            writes: true,
            ..Self::reading(targets)
        }
    }

    pub(super) fn account(account: AccountObject) -> Self {
        Self {
            regions: vec![account.into()],
            ..Self::writing(Vec::new())
        }
    }

    fn step(&mut self, answered: &Batch, fast: &mut FastPaths, room: Room) -> Result<Next> {
        match self.stage {
            Stage::Starting => self.read_all(Stage::Snapshot, false, fast),
            Stage::Paused => {
                (self.stage, self.wrote) = (Stage::Writing, true);
                return Ok(Next::Ask(std::mem::take(&mut self.first_write)));
            }
            Stage::Writing => self.after_write(answered, fast)?,
            _ => {}
        }
        if let Some(batch) = self.reader.next(answered, &mut self.regions, fast)? {
            return Ok(Next::Ask(batch));
        }
        if matches!(self.stage, Stage::Snapshot | Stage::Recovering) {
            self.missing_parents = std::mem::take(&mut self.reader.missing_parents);
        } else {
            self.missing_parents.clear();
        }
        self.after_read(fast, room)
    }

    fn read_all(&mut self, stage: Stage, node_by_node: bool, fast: &FastPaths) {
        let all = (0..self.regions.len()).collect();
        let mut reader = Reader::new(&self.regions, all, node_by_node, fast);
        if self.writes && stage != Stage::Verifying {
            reader = reader.with_parents(&self.regions);
        }
        (self.stage, self.reader) = (stage, reader);
    }

    fn after_read(&mut self, fast: &mut FastPaths, room: Room) -> Result<Next> {
        let differs = |at: &usize| !self.regions[*at].edits().is_empty();
        let different: Vec<usize> = (0..self.regions.len()).filter(differs).collect();
        match (self.stage, self.reader.read_by) {
            (Stage::Snapshot, _) => {
                let snapshot = self.snapshot.insert(self.compare()).clone();
                if !self.writes || different.is_empty() {
                    return Ok(Next::End(Ok(())));
                }
                self.first_write = writer::plan(&self.regions, &self.missing_parents, fast, room)?;
                self.stage = Stage::Paused;
                return Ok(Next::Pause(snapshot));
            }
            _ if different.is_empty() => return Ok(self.converged(fast)),
            (Stage::Verifying, Some(way)) => {
                self.reader = Reader::new(&self.regions, different, true, fast);
                self.stage = Stage::Confirming(way);
                return Ok(Next::Ask(Batch::default()));
            }
            (Stage::Verifying | Stage::Confirming(_), _) => self.excuse_mismatch(fast)?,
            _ => {}
        }
        self.rounds += 1;
        if self.rounds > MAX_ROUNDS {
            return Err(self.mismatch());
        }
        self.stage = Stage::Writing;
        writer::plan(&self.regions, &self.missing_parents, fast, room).map(Next::Ask)
    }

    fn converged(&mut self, fast: &mut FastPaths) -> Next {
        if let Stage::Confirming(way) = self.stage {
            let filtered = way == Feature::TndsFilter;
            let way = if filtered { Feature::TndsRead } else { way };
            fast.give_up(way, Some(code::UNSUPPORTED));
        }
        if self.stage != Stage::Recovering {
            self.used.iter().for_each(|feature| fast.worked(*feature));
        }
        self.restored = self.failure.is_some();
        Next::End(self.failure.clone().map_or(Ok(()), Err))
    }

    /// Decides what to read after a write, or fails.
    fn after_write(&mut self, batch: &Batch, fast: &mut FastPaths) -> Result<()> {
        self.used.clone_from(&batch.used);
        let bystander = |a: &Answer| matches!(a.code, Some(code::NOT_EXECUTED | code::ROLLED_BACK));
        let refused = batch.answered().filter(|(r, answer)| !answer.accepts(r));
        let culprit = refused.min_by_key(|(_, answer)| (bystander(answer), answer.code.is_none()));
        let atomic = batch.atomic.as_ref().filter(|atomic| !atomic.is_ok());
        // 507 points to a command within, but a radio that cannot roll back fails those with 500.
        let telling = |a: &Answer| !bystander(a) && !matches!(a.code, None | Some(code::FAILED));
        let explained = |atomic: &Answer| {
            atomic.code == Some(code::ATOMIC_FAILED) && culprit.is_some_and(|(_, a)| telling(a))
        };
        let mut node_by_node = false;
        match (atomic.filter(|atomic| !explained(atomic)), culprit) {
            (Some(atomic), _) => fast.give_up(Feature::Atomic, atomic.code),
            (None, Some((request, answer))) => node_by_node = self.excuse(request, answer, fast)?,
            (None, None) => {
                self.regions.iter_mut().for_each(|r| r.written = true);
                self.read_all(Stage::Verifying, false, fast);
                return Ok(());
            }
        }
        for (request, answer) in batch.answered() {
            self.note_permanent(request, answer);
        }
        self.read_all(Stage::Recovering, node_by_node, fast);
        Ok(())
    }

    /// Finds another way to do what the radio refused, or fails. `true` means that our picture of
    /// the radio was wrong.
    fn excuse(&mut self, request: &Request, answer: &Answer, fast: &mut FastPaths) -> Result<bool> {
        let feature = request
            .feature
            .or(answer.chunked.then_some(Feature::Chunks))
            .or(answer.is_vague(request).then_some(Feature::ManyItems));
        match (answer.code, feature) {
            (Some(code::DEVICE_FULL), _) => {}
            (code, Some(feature)) => {
                fast.give_up(feature, code);
                return Ok(false);
            }
            _ if self.note_permanent(request, answer) => return Ok(false),
            // A radio may create a node's fixed children by itself.
            (Some(code::ALREADY_EXISTS | code::NOT_FOUND), _)
                if self.repeated.insert((request.verb, request.uri.clone())) =>
            {
                return Ok(true);
            }
            _ => {}
        }
        Err(faults::refused(request, answer))
    }

    /// Notes an interior node that the radio will not delete, so that it is emptied instead.
    fn note_permanent(&mut self, request: &Request, answer: &Answer) -> bool {
        let refused = request.verb == Verb::Delete && answer.code == Some(code::NOT_ALLOWED);
        if !refused || answer.is_vague(request) {
            return false;
        }
        self.regions.iter_mut().any(|region| {
            let interior = |path: &String| {
                let node = region.held.as_ref().and_then(|tree| tree.get(path));
                path.is_empty() || matches!(node, Some(Node::Interior(_)))
            };
            let path = path::below(&region.root, &request.uri).filter(interior);
            path.map(|path| region.permanent.push(path)).is_some()
        })
    }

    /// The radio agreed to everything and holds something else. Finds a reason to write again, or
    /// fails.
    fn excuse_mismatch(&mut self, fast: &mut FastPaths) -> Result<()> {
        let edits = self.regions.iter().flat_map(|region| {
            let edits = region.edits().into_iter();
            edits.map(|edit| (edit.verb, region.uri(&edit.path)))
        });
        let edits: Vec<_> = edits.collect();
        // Nodes that the radio created by itself.
        let unasked =
            |edit: &(Verb, String)| edit.0 == Verb::Delete && !self.repeated.contains(edit);
        if edits.iter().all(unasked) {
            self.repeated.extend(edits);
        } else if let Some(&feature) = self.used.first() {
            fast.give_up(feature, None);
        } else {
            return Err(self.mismatch());
        }
        Ok(())
    }

    fn mismatch(&mut self) -> Problem {
        let changes = self.compare().changes;
        let first_edit = self.regions.iter().find_map(|region| {
            let edit = region.edits().into_iter().next()?;
            Some(region.uri(&edit.path))
        });
        let problem = faults::mismatch(&changes, &first_edit.unwrap_or_default());
        if self.failure.is_none() {
            self.mismatches = changes;
        }
        problem
    }

    /// What the radio holds, and how that differs from what is wanted.
    fn compare(&self) -> Snapshot {
        let mut snapshot = Snapshot::default();
        for (target, region) in self.targets.iter().zip(&self.regions) {
            let mut tree = region.ours();
            if let Some(tree) = &mut tree {
                tree.visit_leaves(&region.root, &mut |uri, leaf| {
                    leaf.secret = self.secrets.contains(uri);
                });
            }
            let changes = mo::diff(&region.root, tree.as_ref(), region.wanted.as_ref());
            snapshot.changes.extend(changes);
            snapshot.held.push(Target {
                tree,
                ..target.clone()
            });
        }
        snapshot
    }

    /// Turns to putting the snapshot back, if something was written and there is one to put.
    fn fail(&mut self, problem: Problem, fast: &FastPaths) -> Next {
        if let Some(first) = &self.failure {
            return Next::End(Err(first.clone()));
        }
        let held = self.snapshot.as_ref().map(|snapshot| &snapshot.held);
        let Some(held) = held.filter(|held| self.wrote && !held.is_empty()) else {
            return Next::End(Err(problem));
        };
        for (region, target) in self.regions.iter_mut().zip(held) {
            region.aim_at(target.tree.clone());
        }
        self.failure = Some(problem);
        self.rounds = 0;
        self.repeated.clear();
        self.read_all(Stage::Recovering, false, fast);
        Next::Ask(Batch::default())
    }
}

impl Work for Converge {
    fn next(&mut self, answered: &Batch, fast: &mut FastPaths, room: Room) -> Next {
        let next = self.step(answered, fast, room);
        next.unwrap_or_else(|problem| self.fail(problem, fast))
    }

    fn progress(&self, batch: &Batch) -> Progress {
        let (done, total) = if self.stage == Stage::Writing {
            batch.nodes()
        } else {
            let trees = self.regions.iter().filter_map(|r| r.wanted.as_ref());
            let expected: usize = trees.map(Tree::size).sum();
            (self.reader.nodes, expected.max(self.reader.nodes))
        };
        let phase = match self.stage {
            _ if self.failure.is_some() => Phase::Restoring,
            Stage::Starting | Stage::Snapshot | Stage::Paused => Phase::Reading,
            Stage::Writing | Stage::Recovering => Phase::Writing,
            Stage::Verifying | Stage::Confirming(_) => Phase::Verifying,
        };
        Progress { phase, done, total }
    }

    fn report(&self, outcome: &mut Outcome) {
        if let Some(snapshot) = self.snapshot.clone() {
            (outcome.held, outcome.changes) = (Some(snapshot.held), snapshot.changes);
        }
        outcome.mismatches.clone_from(&self.mismatches);
        outcome.wrote = self.wrote;
        if let Some(failure) = &self.failure {
            outcome.restored = Some(self.restored);
            if let Ending::Interrupted(problem) = &mut outcome.ending {
                problem.message = format!("{failure}; then {problem}");
            }
        }
        if self.writes && outcome.ending == Ending::Done {
            let leftovers = self.regions.iter().flat_map(Region::leftovers);
            outcome.notes.extend(leftovers.map(|uri| {
                format!("{uri} was emptied but stays: it is permanent or holds the vendor's nodes")
            }));
        }
    }
}
