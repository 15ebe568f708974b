//! Finding which leaf of a vendor's MO is which of ours.
//!
//! A wrong pair would put a value where it means something else. So each rule pairs two leaves
//! only if neither has another partner under that rule, and the rest is left to a person.

use std::collections::{BTreeMap, BTreeSet};

use crate::mo::{Format, join};
use crate::profile::path::ANY;
use crate::profile::place::converts;

/// Words that many names share, and that say nothing of which setting it is.
const FILLERS: [&str; 6] = ["mcptt", "mcvideo", "mcdata", "allow", "allowed", "enabled"];
/// Words that turn a setting into another.
const TURNS: [&str; 7] = ["no", "not", "non", "never", "off", "bar", "ban"];
/// The same, for words that come in several forms, as Block, Blocked and Blocking.
#[rustfmt::skip]
const TURNING_STEMS: [&str; 20] = [
    "bann", "barr", "block", "cancel", "deactiv", "deni", "deny", "disabl", "disallow", "exclu",
    "forbid", "inhibit", "lock", "min", "prevent", "prohibit", "reject", "restrict", "suppress",
    "unauth",
];

/// A leaf on either side.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(super) path: String,
    pub(super) format: Format,
    pub(super) title: Option<String>,
    /// The path as it compares: without case, dashes or the choice of s or z.
    key: String,
}

impl Slot {
    pub(super) fn new(path: String, format: Format, title: Option<String>) -> Self {
        let letters = path.chars().filter(|c| !matches!(c, '-' | '_' | ' '));
        Self {
            key: letters.collect::<String>().to_lowercase().replace('z', "s"),
            path,
            format,
            title,
        }
    }

    fn name(&self) -> &str {
        split(&self.key).1
    }

    fn parent(&self) -> &str {
        split(&self.key).0
    }

    fn lists(&self) -> usize {
        self.key.matches(ANY).count()
    }

    fn ends_with(&self, suffix: &str) -> bool {
        let start = self.key.strip_suffix(suffix);
        start.is_some_and(|start| start.is_empty() || start.ends_with('/'))
    }
}

pub(super) struct Pairs<'a> {
    ours: &'a [Slot],
    theirs: &'a [Slot],
    /// Indexes of ours to indexes of theirs.
    found: BTreeMap<usize, usize>,
}

impl<'a> Pairs<'a> {
    pub(super) fn find(ours: &'a [Slot], theirs: &'a [Slot]) -> Self {
        let mut pairs = Self {
            ours,
            theirs,
            found: BTreeMap::new(),
        };
        pairs.take(|our, their| our.path == their.path);
        pairs.take(|our, their| our.key == their.key);
        pairs.take(|our, their| our.key.strip_prefix("*/") == Some(&their.key));
        pairs.take(|our, their| our.name() == their.name() && moved(our, their, ours, theirs));
        pairs.take(|our, their| our.title.is_some() && our.title == their.title);
        let mut folders = pairs.folders();
        folders.extend(pairs.renamed_folders());
        pairs.take(|our, their| follow(&our.key, &folders) == their.key);
        pairs.take(|our, their| {
            follow(our.parent(), &folders) == their.parent()
                && converts(our.format, their.format)
                && alike(split(&our.path).1, split(&their.path).1)
        });
        pairs
    }

    pub(super) fn partner(&self, our: usize) -> Option<&'a Slot> {
        self.theirs.get(*self.found.get(&our)?)
    }

    /// The vendor's leaves that a person might take for one of ours that has no partner.
    pub(super) fn candidates(&self, our: &Slot) -> Vec<&'a Slot> {
        let parent = follow(our.parent(), &self.folders());
        let near = |their: &&Slot| their.name() == our.name() || their.parent() == parent;
        let fits = |their: &&Slot| converts(our.format, their.format) && holds(our, their);
        let free = self.free_theirs().into_iter().map(|(_, their)| their);
        free.filter(near).filter(fits).collect()
    }

    /// Pairs the free leaves for which `rule` holds, unless it gives one of them two partners.
    fn take(&mut self, rule: impl Fn(&Slot, &Slot) -> bool) {
        let theirs = self.free_theirs();
        let mut offers = Vec::new();
        for (o, our) in self.free_ours() {
            let partners = theirs.iter().filter(|(_, t)| rule(our, t) && holds(our, t));
            offers.extend(partners.map(|(t, _)| (o, *t)));
        }
        self.found.extend(unrivalled(&offers));
    }

    fn free_ours(&self) -> Vec<(usize, &'a Slot)> {
        let all = self.ours.iter().enumerate();
        all.filter(|(o, _)| !self.found.contains_key(o)).collect()
    }

    fn free_theirs(&self) -> Vec<(usize, &'a Slot)> {
        let taken: BTreeSet<usize> = self.found.values().copied().collect();
        let all = self.theirs.iter().enumerate();
        all.filter(|(t, _)| !taken.contains(t)).collect()
    }

    /// Where our interior nodes are on the vendor's side, if all pairs below them agree.
    fn folders(&self) -> BTreeMap<String, String> {
        let mut places: BTreeMap<&str, BTreeSet<Option<&str>>> = BTreeMap::new();
        for (o, our) in self.ours.iter().enumerate() {
            let Some(their) = self.partner(o) else {
                continue;
            };
            for (folder, rest) in splits(&our.key) {
                let place = their
                    .key
                    .strip_suffix(rest)
                    .filter(|_| their.ends_with(rest));
                let place = place.map(|place| place.trim_end_matches('/'));
                places.entry(folder).or_default().insert(place);
            }
        }
        let agreed = places.into_iter().filter(|(_, all)| all.len() == 1);
        let agreed = agreed.filter_map(|(ours, mut all)| Some((ours, all.pop_first()??)));
        agreed.map(|(a, b)| (a.to_owned(), b.to_owned())).collect()
    }

    /// Interior nodes under one parent that have other names but the same several leaves.
    fn renamed_folders(&self) -> Vec<(String, String)> {
        let (ours, theirs) = (shapes(self.ours), shapes(self.theirs));
        let mut offers = Vec::new();
        for (our, shape) in ours.iter().filter(|(our, _)| !theirs.contains_key(*our)) {
            let partners = theirs.iter().filter(|(their, other)| {
                !ours.contains_key(*their) && split(our).0 == split(their).0 && shape == *other
            });
            let partners = partners.filter(|_| shape.len() > 1);
            offers.extend(partners.map(|(their, _)| (our.to_string(), their.to_string())));
        }
        unrivalled(&offers)
    }
}

fn unrivalled<T: Clone + Ord>(offers: &[(T, T)]) -> Vec<(T, T)> {
    let mut counts: BTreeMap<(bool, &T), usize> = BTreeMap::new();
    for key in offers.iter().flat_map(|(a, b)| [(false, a), (true, b)]) {
        *counts.entry(key).or_default() += 1;
    }
    let once = |key| counts.get(&key) == Some(&1);
    let alone = offers
        .iter()
        .filter(|(a, b)| once((false, a)) && once((true, b)));
    alone.cloned().collect()
}

/// Whether theirs lies in as many lists as ours. It may lack the node for each profile or group.
fn holds(our: &Slot, their: &Slot) -> bool {
    let single = our.key.starts_with(ANY) && !their.key.starts_with(ANY);
    our.lists() == their.lists() || (single && our.lists() == their.lists() + 1)
}

/// Whether the two paths share an end that no other leaf on either side has.
fn moved(our: &Slot, their: &Slot, ours: &[Slot], theirs: &[Slot]) -> bool {
    let only_one = |all: &[Slot], end| all.iter().filter(|s| s.ends_with(end)).count() == 1;
    let mut ends = splits(&our.key).map(|(_, end)| end).chain([&*our.key]);
    ends.any(|end| their.ends_with(end) && only_one(ours, end) && only_one(theirs, end))
}

/// A path of ours, after the nearest interior node above it that is known to be elsewhere.
fn follow(key: &str, folders: &BTreeMap<String, String>) -> String {
    let nearest = splits(key).chain([(key, "")]);
    let moved = nearest.filter_map(|(folder, rest)| Some(join(folders.get(folder)?, rest)));
    moved.last().unwrap_or_else(|| key.to_owned())
}

/// Each interior node with the leaves below it.
fn shapes(slots: &[Slot]) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut shapes: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for (folder, rest) in slots.iter().flat_map(|slot| splits(&slot.key)) {
        shapes.entry(folder).or_default().insert(rest);
    }
    shapes
}

/// Whether one name has all the words of the other, as MaxCallN10 and MaxPrivateCalls.
fn alike(a: &str, b: &str) -> bool {
    let is_number = |word: &String| word.contains(|c: char| c.is_ascii_digit());
    let (a_numbers, a): (Vec<_>, Vec<_>) = words(a).into_iter().partition(is_number);
    let (b_numbers, b): (Vec<_>, Vec<_>) = words(b).into_iter().partition(is_number);
    let turns = |words: &[String]| {
        let whole = TURNS.map(|turn| words.iter().any(|word| word == turn));
        let begun = TURNING_STEMS.map(|stem| words.iter().any(|word| word.starts_with(stem)));
        (whole, begun)
    };
    let same = |a: &String, b: &String| {
        a == b || (a.len().min(b.len()) >= 3 && (a.starts_with(b) || b.starts_with(a)))
    };
    let within = |few: &[String], many: &[String]| {
        let shared = few.iter().all(|word| many.iter().any(|w| same(word, w)));
        shared && !few.is_empty() && few.len() * 2 >= many.len()
    };
    (a_numbers.is_empty() || b_numbers.is_empty() || a_numbers == b_numbers)
        && turns(&a) == turns(&b)
        && (within(&a, &b) || within(&b, &a))
}

/// The words of a name in camel case, in lower case and without fillers.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let after_word = at > 0 && letters.get(at - 1).is_some_and(|c| !c.is_uppercase());
        let before_word = letters.get(at + 1).is_some_and(|c| c.is_lowercase());
        if letter.is_uppercase() && (after_word || before_word) {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric());
    let telling = words.filter(|word| !word.is_empty() && !FILLERS.contains(word));
    telling.map(str::to_owned).collect()
}

fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// Each way to cut a path at a slash, the shortest start first.
pub(super) fn splits(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let slashes = path.match_indices('/');
    slashes.filter_map(|(at, _)| Some((path.get(..at)?, path.get(at + 1..)?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The partner of each of `ours`, or "" for none.
    fn partners(ours: &[&str], theirs: &[&str]) -> Vec<String> {
        let slots = |paths: &[&str]| -> Vec<Slot> {
            let slot = |path: &&str| Slot::new(path.to_string(), Format::Chr, None);
            paths.iter().map(slot).collect()
        };
        let (ours, theirs) = (slots(ours), slots(theirs));
        let pairs = Pairs::find(&ours, &theirs);
        let path = |o| pairs.partner(o).map_or(String::new(), |t| t.path.clone());
        (0..ours.len()).map(path).collect()
    }

    #[test]
    fn what_can_be_one_leaf_only_is_paired() {
        for (ours, theirs) in [
            (&["Call/Authorised"][..], &["call/Authorized"][..]),
            (&["On/RelayService"], &["Relay/RelayService"]),
            (&["On/Send", "Off/Send"], &["Net/On/Send", "Net/Off/Send"]),
            (&["Call/MaxCallN10"], &["Call/MaxPrivateCalls"]),
            (&["*/Common/ID", "*/List/*/ID"], &["Common/ID", "List/*/ID"]),
            (
                &["Alert/On", "Alert/Off", "Call/On", "Call/Off"],
                &["Alarm/On", "Alarm/Off", "Call/On", "Call/Off"],
            ),
            (
                &["Alert/Tone", "Alert/On", "Call/On"],
                &["Alarm/Tone", "Alarm/On", "Call/On"],
            ),
        ] {
            assert_eq!(partners(ours, theirs), theirs);
        }
    }

    #[test]
    fn what_might_be_another_setting_is_not() {
        for (ours, theirs) in [
            (&["Alert/On", "Call/On"][..], &["Ext/On"][..]),
            (&["On/Relay"], &["A/Relay", "B/Relay"]),
            (&["MaxCallN4"], &["MaxCallN10"]),
            (&["TFG1"], &["TFG2"]),
            (&["AllowedListen"], &["AllowedRegroup"]),
            (&["EmergencyCall"], &["EmergencyCallCancel"]),
            (&["EmergencyCall"], &["EmergencyCallCancellation"]),
            (&["AllowedRegroup"], &["RegroupBlocked"]),
            (&["AllowedListen"], &["ListenDisallowed"]),
            (&["AllowedTransmission"], &["TransmissionBarred"]),
            (&["AutoAnswer"], &["AutoAnswerOff"]),
            (&["MaxCall"], &["MaxPrivateCall", "MaxGroupCall"]),
            (&["List/*/ID"], &["List/ID"]),
            (
                &["Alert/On", "Alert/Off", "Call/On", "Call/Off"],
                &["A/On", "A/Off", "B/On", "B/Off"],
            ),
        ] {
            assert_eq!(partners(ours, theirs), vec![""; ours.len()], "{theirs:?}");
        }
    }
}
