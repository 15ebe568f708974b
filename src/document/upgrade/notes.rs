//! The record of an upgrade, and the edits that every form needs, each of which is recorded.

use std::collections::HashSet;
use std::fmt::Display;

use serde::Serialize;

use super::element::Element;

/// A remark about one place in the old file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Note {
    pub(crate) line: usize,
    pub(crate) message: String,
}

#[derive(Default)]
pub(super) struct Notes {
    pub(super) changes: Vec<Note>,
    /// What the old file does not settle, so that a person must.
    pub(super) decisions: Vec<Note>,
}

impl Notes {
    pub(super) fn changed(&mut self, line: usize, message: impl Display) {
        let message = message.to_string();
        self.changes.push(Note { line, message });
    }

    pub(super) fn ask(&mut self, line: usize, message: impl Display) {
        let message = message.to_string();
        self.decisions.push(Note { line, message });
    }

    /// Renames the elements at `path`.
    pub(super) fn rename(&mut self, root: &mut Element, path: &str, name: &str) {
        for element in root.find(path) {
            self.respell(element, name);
        }
    }

    pub(super) fn respell(&mut self, element: &mut Element, name: &str) {
        self.changed(element.line, format!("<{}> is now <{name}>", element.name));
        name.clone_into(&mut element.name);
    }

    /// Moves `element` to `path` below `root`, whose last step is its new name.
    pub(super) fn place(&mut self, element: Element, root: &mut Element, path: &str) {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        self.changed(element.line, format!("<{}> is now {path}", element.name));
        root.reach(parent).children.push(element.renamed(name));
    }

    /// Turns the elements at `path`, which today's form has no place for, into comments.
    pub(super) fn retire(&mut self, root: &mut Element, path: &str, why: &str) {
        let (parents, name) = match path.rsplit_once('/') {
            Some((parents, name)) => (root.find(parents), name),
            None => (vec![root], path),
        };
        for parent in parents {
            for element in parent.take(name) {
                self.changed(element.line, format!("<{name}> is now a comment: {why}"));
                comment_out(parent, element, why);
            }
        }
    }

    /// Keeps `element` as a comment in `parent`, and asks a person what to make of it.
    pub(super) fn set_aside(&mut self, parent: &mut Element, element: Element, question: &str) {
        let message = format!("<{}> is now a comment: {question}", element.name);
        self.ask(element.line, message);
        comment_out(parent, element, question);
    }

    /// Makes child elements of the attributes that `is_value` picks.
    pub(super) fn unfold(&mut self, element: &mut Element, is_value: impl Fn(&str) -> bool) {
        let attributes = &mut element.attributes;
        let values: Vec<_> = attributes.extract_if(.., |(n, _)| is_value(n)).collect();
        if values.is_empty() {
            return;
        }
        let names: Vec<_> = values.iter().map(|(name, _)| name.as_str()).collect();
        let (tag, names) = (&element.name, names.join(", "));
        let message = format!("attributes of <{tag}> are now elements: {names}");
        self.changed(element.line, message);
        for (name, value) in values {
            let child = element.make(&name).with_text(value.trim());
            element.children.push(child);
        }
    }

    /// Joins the children called `name`, of which today's form has one. What then stands twice
    /// with the same content stays once; the validator reports what stands twice and differs.
    pub(super) fn merge(&mut self, parent: &mut Element, name: &str) {
        let mut all = parent.take(name).into_iter();
        let Some(mut first) = all.next() else {
            return;
        };
        let mut held: HashSet<_> = first.children.iter().map(Element::fragment).collect();
        for mut other in all {
            let message = format!("this <{name}> is joined to the one on line {}", first.line);
            self.changed(other.line, message);
            other.children.retain(|child| held.insert(child.fragment()));
            other.take_attribute("index");
            let clashes = |(key, value): &mut (String, String)| {
                first
                    .attribute(key)
                    .is_some_and(|held| held != value.trim())
            };
            for (key, _) in other.attributes.extract_if(.., clashes) {
                let message = format!("the joined <{name}>s differ in {key}; the first is kept");
                self.ask(other.line, message);
            }
            first.become_one_with(other);
        }
        parent.children.push(first);
    }
}

fn comment_out(parent: &mut Element, mut element: Element, why: &str) {
    element.each(&mut |inner| {
        parent.closing.append(&mut inner.before);
        parent.closing.append(&mut inner.closing);
    });
    // XML forbids "--" in a comment. Taken out of it again, the references read as dashes.
    let old = element.fragment().replace("--", "&#45;&#45;");
    parent
        .closing
        .push(format!("<!-- upgrade: {why}\n{old}-->"));
}
