//! Giving a copy of a profile other talkgroups, with everything that depends on them.

use super::{Notes, edited};
use crate::document::{Document, Edit, Item};
use crate::identity::UserId;
use crate::model::Fact;
use crate::problem::{Problem, Result};

const LISTS: [Fact; 2] = [Fact::OnNetworkGroup, Fact::OffNetworkGroup];
const EMERGENCY: [Fact; 3] = [
    Fact::EmergencyGroup,
    Fact::ImminentPerilGroup,
    Fact::AlertGroup,
];

/// A group that a roster names, with what its document tells.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) id: UserId,
    pub(super) name: String,
    pub(super) has_prose: bool,
}

pub(super) fn id_of(item: Item<'_>) -> Option<UserId> {
    item.text().parse().ok()
}

fn ids(profile: &Document, fact: Fact) -> Vec<UserId> {
    profile.marked(fact).filter_map(id_of).collect()
}

/// The groups in a profile's lists, each once.
pub(super) fn listed(profile: &Document) -> Vec<UserId> {
    let mut ids: Vec<UserId> = LISTS.iter().flat_map(|fact| ids(profile, *fact)).collect();
    ids.sort();
    ids.dedup();
    ids
}

/// Whether a profile sends emergency calls, imminent peril calls or alerts to this group.
pub(super) fn calls(profile: &Document, group: &UserId) -> bool {
    EMERGENCY
        .iter()
        .any(|fact| ids(profile, *fact).contains(group))
}

/// The profile with exactly these groups. One that it already has stays on the network, off it or
/// both, as it is; a new one also goes off the network if it has ProSe parameters.
pub(super) fn with_groups(
    profile: &Document,
    groups: &[Group],
    notes: &mut Notes,
) -> Result<Document> {
    let before = listed(profile);
    let mut copy = profile.clone();
    for group in groups.iter().filter(|group| !before.contains(&group.id)) {
        copy = add(copy, Fact::OnNetworkGroup, group)?;
        if group.has_prose {
            copy = add(copy, Fact::OffNetworkGroup, group)?;
        }
    }
    let after = listed(&copy);
    if let Some(group) = groups.iter().find(|group| !after.contains(&group.id)) {
        let message = format!(
            "the template's {} has no list that {} could go in",
            profile.kind().title(),
            group.id
        );
        let help = "Choose a template that has a talkgroup on the network.";
        return Err(Problem::input("template-unfit", message, help));
    }
    let dropped = |id: &UserId| before.contains(id) && groups.iter().all(|group| group.id != *id);
    while let Some(path) = next_removal(&copy, dropped, notes) {
        copy = edited(&copy, &[Edit::Remove { path }])?;
    }
    Ok(copy)
}

/// Adds a group to a list as a copy of the first entry, whose servers it therefore shares.
fn add(profile: Document, list: Fact, group: &Group) -> Result<Document> {
    let Some((first, entry)) = profile
        .marked(list)
        .find_map(|id| Some((id, list_item(id)?)))
    else {
        return Ok(profile);
    };
    let parent = entry.parent().map(Item::path);
    let copy = edited(&profile, &[Edit::Copy { path: entry.path() }])?;
    let is_sibling =
        |id: &Item<'_>| list_item(*id).and_then(Item::parent).map(Item::path) == parent;
    let last = copy.marked(list).filter(is_sibling).last().unwrap_or(first);
    edited(&copy, &point_at(last, group))
}

/// The entry of a list that a value belongs to.
pub(super) fn list_item(value: Item<'_>) -> Option<Item<'_>> {
    value.ancestors().find(|item| item.key().is_some())
}

fn point_at(id: Item<'_>, group: &Group) -> Vec<Edit> {
    let set = |item: Item<'_>, value: &str| Edit::Set {
        path: item.path(),
        value: value.to_owned(),
    };
    let name = id
        .find("../display-name")
        .map(|name| set(name, &group.name));
    name.into_iter()
        .chain([set(id, group.id.as_str())])
        .collect()
}

/// The path of the first entry for a dropped group, or of the list that would be empty without it.
fn next_removal(
    profile: &Document,
    dropped: impl Fn(&UserId) -> bool,
    notes: &mut Notes,
) -> Option<String> {
    let is_dropped = |item: &Item<'_>| {
        let is_target = EMERGENCY.iter().any(|fact| item.is(*fact));
        item.rule().is_some() && !is_target && id_of(*item).is_some_and(|id| dropped(&id))
    };
    let mut mentions = profile.root().descendants().filter(is_dropped);
    let (id, entry) = mentions.find_map(|id| Some((id, list_item(id)?)))?;
    let title = profile.kind().title();
    if id.is(Fact::ImplicitGroup) {
        notes.insert(format!(
            "the implicit affiliation to {}, where a row does not list it",
            id.text()
        ));
    }
    if id.is(Fact::OffNetworkGroup) && profile.marked(Fact::OffNetworkGroup).count() == 1 {
        notes.insert(format!("the off-network part of the {title}, where none of a row's talkgroups works off the network"));
        return section(id).map(Item::path);
    }
    let list = entry.parent()?;
    let alone = list.elements().count() == 1
        && list
            .rule()
            .is_some_and(|rule| rule.occurs.min == 0 || rule.repeats());
    Some(if alone { list.path() } else { entry.path() })
}

/// The child of the root that holds an item, such as `OffNetwork`.
pub(super) fn section(item: Item<'_>) -> Option<Item<'_>> {
    item.ancestors().find(|item| {
        item.parent()
            .is_some_and(|parent| parent.parent().is_none())
    })
}

/// Points emergency calls, imminent peril calls and alerts at the one of `chosen` that the profile
/// lists. With none, they stay, and must still be among its groups if they were in `template`.
pub(super) fn with_emergency_group(
    profile: &Document,
    template: &Document,
    chosen: &[Group],
) -> Result<Document> {
    let (listed, before, title) = (listed(profile), listed(template), profile.kind().title());
    let targets = || EMERGENCY.iter().flat_map(|fact| profile.marked(*fact));
    let fitting: Vec<&Group> = chosen
        .iter()
        .filter(|group| listed.contains(&group.id))
        .collect();
    match fitting[..] {
        [group] => edited(
            profile,
            &targets()
                .flat_map(|id| point_at(id, group))
                .collect::<Vec<_>>(),
        ),
        [first, second, ..] => Err(Problem::input(
            "emergency-group-ambiguous",
            format!(
                "{} and {} are both emergency groups of the {title}",
                first.id, second.id
            ),
            "Give one emergency group for each service.",
        )),
        [] => match targets()
            .filter_map(id_of)
            .find(|id| before.contains(id) && !listed.contains(id))
        {
            None => Ok(profile.clone()),
            Some(lost) => Err(Problem::input(
                "emergency-group-unlisted",
                format!(
                    "the {title} would send emergencies to {lost}, which the row's talkgroups leave out"
                ),
                "Add it to them, or name one of them in a column \"Emergency group\".",
            )),
        },
    }
}
