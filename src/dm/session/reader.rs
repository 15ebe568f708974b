//! Reading what a radio holds below some roots, by the quickest way that works.

use std::collections::BTreeSet;

use super::batch::{Answer, Batch};
use super::fast::FastPaths;
use super::faults;
use super::packing::Request;
use super::region::Region;
use crate::dm::message::{self, Item, Verb, code};
use crate::dm::{Feature, path, tnds};
use crate::mo::{Format, Leaf, Node, Tree, join};
use crate::problem::Result;

/// Over all roots. The example's fullest user has a small part of this.
const MAX_NODES: usize = 200_000;

/// Small, and on every radio.
const SAMPLE: &str = "./DevInfo";

#[derive(Default)]
pub(super) struct Reader {
    /// What the batch that is out asks, in its order.
    asked: Vec<Question>,
    queue: Vec<Question>,
    /// Each region's children, as a plain Get of its root listed them. That Get is what tells a
    /// missing root from a query that is not understood, as both may get a 404.
    listed: Vec<Vec<String>>,
    node_by_node: bool,
    /// The leaves that came without their values, and have been asked for again.
    asked_again: BTreeSet<String>,
    /// The fast path that gave a tree, if one did.
    pub(super) read_by: Option<Feature>,
    /// The nodes above a root that do not exist.
    pub(super) missing_parents: Vec<String>,
    pub(super) nodes: usize,
}

enum Question {
    Sample,
    Parent(String),
    Root(usize),
    Whole(usize, Feature),
    Node(usize, String),
}

impl Reader {
    /// Starts to read the regions with the indexes `which`.
    pub(super) fn new(
        regions: &[Region],
        which: Vec<usize>,
        node_by_node: bool,
        fast: &FastPaths,
    ) -> Self {
        let mut reader = Self {
            listed: vec![Vec::new(); regions.len()],
            node_by_node,
            ..Self::default()
        };
        reader
            .queue
            .extend(which.iter().copied().map(Question::Root));
        if !node_by_node && fast.needs_tnds_sample() {
            reader.queue.push(Question::Sample);
        } else {
            reader.ask_whole(which, regions, fast);
        }
        reader
    }

    /// Also finds out which nodes above the roots exist.
    pub(super) fn with_parents(mut self, regions: &[Region]) -> Self {
        let mut parents = BTreeSet::new();
        for root in regions.iter().map(|region| &region.root) {
            let above = root.match_indices('/').map(|(at, _)| &root[..at]);
            parents.extend(above.filter(|uri| path::names(uri).next().is_some()));
        }
        let questions = parents.into_iter().map(str::to_owned).map(Question::Parent);
        self.queue.extend(questions);
        self
    }

    fn ask_whole(&mut self, which: Vec<usize>, regions: &[Region], fast: &FastPaths) {
        if let Some(way) = fast.way_to_read().filter(|_| !self.node_by_node) {
            let readable = which
                .into_iter()
                .filter(|&at| !regions[at].has_write_only());
            self.queue
                .extend(readable.map(|at| Question::Whole(at, way)));
        }
    }

    /// Takes the answers to the last batch and gives the next. `None` means that all is read.
    pub(super) fn next(
        &mut self,
        answered: &Batch,
        regions: &mut [Region],
        fast: &mut FastPaths,
    ) -> Result<Option<Batch>> {
        let asked = std::mem::take(&mut self.asked);
        for (question, (request, answer)) in asked.into_iter().zip(answered.answered()) {
            match question {
                Question::Sample => {
                    fast.saw_tnds(answer.items.iter().any(|item| tnds::is_flat(item.bytes())));
                    let present = (0..regions.len()).filter(|&at| !self.listed[at].is_empty());
                    self.ask_whole(present.collect(), regions, fast);
                }
                Question::Parent(uri) if is_missing(answer) => self.missing_parents.push(uri),
                Question::Parent(_) => {}
                Question::Root(at) => self.take_root(at, &mut regions[at], request, answer)?,
                Question::Whole(at, way) => {
                    if !self.take_whole(at, &mut regions[at], way, answer, fast) {
                        fast.give_up(way, answer.code);
                        self.ask_whole(vec![at], regions, fast);
                    }
                }
                Question::Node(at, path) => {
                    self.take_node(at, &mut regions[at], &path, request, answer)?;
                }
            }
            if self.nodes + self.queue.len() > MAX_NODES {
                return Err(faults::tree_too_large());
            }
        }
        for (at, region) in regions.iter().enumerate() {
            let pending = |q: &Question| matches!(q, Question::Whole(of, _) if *of == at);
            if !self.listed[at].is_empty() && !self.queue.iter().any(pending) {
                self.visit_rest(at, region);
            }
        }
        self.asked = std::mem::take(&mut self.queue);
        let requests = self.asked.iter().map(|question| question.request(regions));
        Ok((!self.asked.is_empty()).then(|| Batch::new(requests.collect(), false)))
    }

    fn take_root(
        &mut self,
        at: usize,
        region: &mut Region,
        request: &Request,
        answer: &Answer,
    ) -> Result<()> {
        region.held = None;
        if is_missing(answer) {
            return Ok(());
        }
        let item = result(request, answer)?;
        if !item.meta.is_node() {
            return Err(faults::root_is_leaf(&region.root));
        }
        region.held = Some(Tree::default());
        self.listed[at] = children(&region.root, item)?;
        Ok(())
    }

    /// `false` means that this way of reading has failed.
    fn take_whole(
        &mut self,
        at: usize,
        region: &mut Region,
        way: Feature,
        answer: &Answer,
        fast: &mut FastPaths,
    ) -> bool {
        let listed = &self.listed[at];
        if listed.is_empty() {
            return true;
        }
        let tree = answer.is_ok().then(|| match way {
            Feature::StructData => from_items(&region.root, &answer.items),
            _ => from_tnds(&region.root, &answer.items, listed),
        });
        let agrees = |tree: &Tree| {
            !tree.children.is_empty() && tree.children.keys().all(|name| listed.contains(name))
        };
        let Some(tree) = tree.flatten().filter(agrees) else {
            return false;
        };
        fast.worked(way);
        if way == Feature::TndsFilter {
            fast.worked(Feature::TndsRead);
        }
        let hollow = answer.items.iter().filter(|item| is_hollow(item));
        let hollow = hollow.filter_map(|item| path_of(&region.root, item));
        self.queue
            .extend(hollow.map(|path| Question::Node(at, path)));
        self.read_by = Some(way);
        self.nodes += tree.size();
        region.held = Some(tree);
        true
    }

    /// Asks for each child of the root that has not been read yet.
    fn visit_rest(&mut self, at: usize, region: &Region) {
        let unread = |name: &String| region.held.iter().all(|tree| tree.get(name).is_none());
        let names = self.listed[at].drain(..).filter(unread);
        self.queue
            .extend(names.map(|name| Question::Node(at, name)));
    }

    fn take_node(
        &mut self,
        at: usize,
        region: &mut Region,
        path: &str,
        request: &Request,
        answer: &Answer,
    ) -> Result<()> {
        if answer.items.iter().any(is_hollow) && self.asked_again.insert(request.uri.clone()) {
            self.queue.push(Question::Node(at, path.to_owned()));
            return Ok(());
        }
        let node = match result(request, answer) {
            Ok(item) if item.meta.is_node() => self.take_children(at, region, path, item)?,
            Ok(item) => Node::Leaf(leaf(item)),
            Err(_) if region.is_vendors(path) => unread(),
            Err(problem) => return Err(problem),
        };
        region.held.get_or_insert_default().insert(path, node);
        self.nodes += 1;
        Ok(())
    }

    /// Of a vendor's node it is enough to know that it holds something.
    fn take_children(
        &mut self,
        at: usize,
        region: &Region,
        path: &str,
        item: &Item,
    ) -> Result<Node> {
        let mut tree = Tree::default();
        for name in children(&region.uri(path), item)? {
            let child = join(path, &name);
            if region.is_vendors(path) || region.is_write_only(&child) {
                tree.insert(&name, unread());
            } else if path::is_sound(&child) {
                self.queue.push(Question::Node(at, child));
            } else {
                return Err(faults::tree_too_large());
            }
        }
        Ok(Node::Interior(tree))
    }
}

impl Question {
    fn request(&self, regions: &[Region]) -> Request {
        match self {
            Self::Parent(uri) => Request::get_alone(uri.clone()),
            Self::Root(at) => Request::get_alone(regions[*at].root.clone()),
            Self::Node(at, path) => Request::new(Verb::Get, regions[*at].uri(path)),
            Self::Sample => query(SAMPLE, Feature::TndsRead),
            Self::Whole(at, way) => query(&regions[*at].root, *way),
        }
    }
}

fn query(uri: &str, way: Feature) -> Request {
    let list = match way {
        Feature::TndsFilter => "TNDS+Format+Value",
        Feature::TndsRead => "TNDS",
        _ => "StructData",
    };
    Request {
        feature: Some(way),
        ..Request::get_alone(format!("{uri}?list={list}"))
    }
}

/// Android's engine drops the value of a leaf that falls between two messages, but not its Size.
fn is_hollow(item: &Item) -> bool {
    !item.meta.is_node() && item.bytes().is_empty() && item.meta.size.is_some_and(|size| size > 0)
}

fn path_of(root: &str, item: &Item) -> Option<String> {
    path::below(root, item.source.as_ref()?.split('?').next()?)
}

fn is_missing(answer: &Answer) -> bool {
    answer.code == Some(code::NOT_FOUND)
}

/// Stands for a node that exists but was not read.
fn unread() -> Node {
    Node::Leaf(Leaf::new(Format::Null, ""))
}

fn result<'a>(request: &Request, answer: &'a Answer) -> Result<&'a Item> {
    let item = answer
        .items
        .first()
        .filter(|item| answer.is_ok() && !is_hollow(item));
    item.ok_or_else(|| faults::refused(request, answer))
}

fn leaf(item: &Item) -> Leaf {
    message::leaf(item.meta.format.as_deref(), item.bytes())
}

/// The names in an interior node's child list, which libdmclient ends with a NUL.
pub(super) fn children(uri: &str, item: &Item) -> Result<Vec<String>> {
    let list = message::leaf(None, item.bytes()).value;
    let names = list.trim().split('/').filter(|name| !name.is_empty());
    let names: BTreeSet<&str> = names.collect();
    if !names.iter().all(|name| path::is_sound(name)) {
        return Err(faults::odd_name(uri));
    }
    Ok(names.into_iter().map(str::to_owned).collect())
}

fn from_items(root: &str, items: &[Item]) -> Option<Tree> {
    let mut tree = Tree::default();
    for item in items {
        let path = path_of(root, item)?;
        if path.is_empty() {
            continue;
        } else if !path::is_sound(&path) {
            return None;
        } else if item.meta.is_node() {
            tree.insert_interior(&path);
        } else {
            tree.insert(&path, Node::Leaf(leaf(item)));
        }
    }
    Some(tree)
}

/// The standard has the root as the object's top node. Android's engine gives only its children.
fn from_tnds(root: &str, items: &[Item], listed: &[String]) -> Option<Tree> {
    let mut tree = tnds::decode(items.first()?.bytes(), root).ok()?;
    let name = path::split(root).1;
    let wrapped = tree.children.len() == 1 && tree.get(name).is_some() && listed != [name];
    match wrapped.then(|| tree.remove(name)).flatten() {
        Some(Node::Interior(inner)) => Some(inner),
        Some(Node::Leaf(_)) => None,
        None => Some(tree),
    }
}
