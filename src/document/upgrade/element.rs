//! An XML tree that can be reshaped. Comments travel with the element that they precede.

use std::fmt::Write;

use roxmltree::Node;

use crate::document::source::Lines;
use crate::document::{Parts, escape};

/// A namespace prefix, or none for the default namespace, and what it stands for.
type Binding = (Option<String>, String);

#[derive(Clone, Debug, Default)]
pub(super) struct Element {
    pub(super) name: String,
    /// Where it stood in the old file.
    pub(super) line: usize,
    /// Qualified names with their values.
    pub(super) attributes: Vec<(String, String)>,
    pub(super) children: Vec<Element>,
    /// Comments and processing instructions before the element, and before its end tag.
    pub(super) before: Vec<String>,
    pub(super) closing: Vec<String>,
    /// The trimmed text of an element without children.
    text: String,
    /// Content that is written back as it was read: a value, or an extension with mixed content.
    verbatim: Option<String>,
    prefix: Option<String>,
    /// Every binding in force, so that an element keeps its meaning wherever it is moved.
    scope: Vec<Binding>,
    /// Whether it is in the namespace of the document's root.
    own: bool,
}

impl Element {
    pub(super) fn read(root: Node<'_, '_>) -> Self {
        let lines = Lines::of(root.document().input_text());
        let mut element = Self::from_node(root, root.tag_name().namespace(), &lines);
        let earlier = root.prev_siblings().filter_map(remark);
        element.before = earlier.collect();
        element.before.reverse();
        let later = root.next_siblings().filter_map(remark);
        element.closing.extend(later);
        element
    }

    fn from_node(node: Node<'_, '_>, own: Option<&str>, lines: &Lines) -> Self {
        let source = node.document().input_text();
        let parts = Parts::of(source, node.range());
        let prefix = source[parts.name].split_once(':');
        let attribute = |a: roxmltree::Attribute<'_, '_>| {
            (source[a.range_qname()].to_owned(), a.value().to_owned())
        };
        let binding = |n: &roxmltree::Namespace<'_>| (n.name().map(Into::into), n.uri().into());
        let mut element = Self {
            name: node.tag_name().name().to_owned(),
            line: lines.number(node.range().start),
            attributes: node.attributes().map(attribute).collect(),
            prefix: prefix.map(|(prefix, _)| prefix.to_owned()),
            scope: node.namespaces().map(binding).collect(),
            own: node.tag_name().namespace() == own,
            ..Self::default()
        };
        let texts = node.children().filter(Node::is_text);
        let text: String = texts.filter_map(|text| text.text()).collect();
        if !text.trim().is_empty() {
            element.text = text.trim().to_owned();
            element.verbatim = parts.content.map(|content| source[content].to_owned());
            return element;
        }
        for child in node.children() {
            element.closing.extend(remark(child));
            if child.is_element() {
                let mut child = Self::from_node(child, own, lines);
                child.before = std::mem::take(&mut element.closing);
                element.children.push(child);
            }
        }
        element
    }

    /// A new, empty element in this one's namespace.
    pub(super) fn make(&self, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            line: self.line,
            prefix: self.prefix.clone(),
            scope: self.scope.clone(),
            own: self.own,
            ..Self::default()
        }
    }

    pub(super) fn with_text(mut self, text: &str) -> Self {
        self.verbatim = Some(escape(text).into_owned());
        self.text = text.to_owned();
        self
    }

    /// Gives it an `index`, which only tells it from its siblings and never reaches a radio.
    pub(super) fn indexed(mut self, index: usize) -> Self {
        if self.attribute("index").is_none() {
            self.attributes.push(("index".into(), index.to_string()));
        }
        self
    }

    pub(super) fn renamed(mut self, name: &str) -> Self {
        name.clone_into(&mut self.name);
        self
    }

    /// Puts it inside a new element, which takes over its comments.
    pub(super) fn wrapped(mut self, name: &str) -> Self {
        let mut outer = self.make(name);
        outer.before = std::mem::take(&mut self.before);
        outer.children.push(self);
        outer
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn is_own(&self) -> bool {
        self.own
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.own && self.name == name
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.trim())
    }

    pub(super) fn take_attribute(&mut self, name: &str) -> Option<String> {
        let at = self.attributes.iter().position(|(key, _)| key == name)?;
        Some(self.attributes.remove(at).1)
    }

    /// The elements at a path of names below this one, such as `on-network/Timers`.
    pub(super) fn find(&mut self, path: &str) -> Vec<&mut Self> {
        path.split('/').fold(vec![self], |level, name| {
            let children = level.into_iter().flat_map(|parent| &mut parent.children);
            children.filter(|child| child.is(name)).collect()
        })
    }

    /// Removes and returns the elements at a path.
    pub(super) fn take(&mut self, path: &str) -> Vec<Self> {
        match path.rsplit_once('/') {
            Some((parents, name)) => {
                let parents = self.find(parents).into_iter();
                parents.flat_map(|parent| parent.take(name)).collect()
            }
            None => self.children.extract_if(.., |c| c.is(path)).collect(),
        }
    }

    /// The first element at a path, made if it is missing.
    pub(super) fn reach(&mut self, path: &str) -> &mut Self {
        path.split('/').fold(self, |parent, name| {
            let found = parent.children.iter().position(|child| child.is(name));
            let at = found.unwrap_or_else(|| {
                parent.children.push(parent.make(name));
                parent.children.len() - 1
            });
            &mut parent.children[at]
        })
    }

    /// Takes over all that `other` holds, with its comments.
    pub(super) fn absorb(&mut self, mut other: Self) {
        let first = other.children.first_mut();
        let comments = first.map_or(&mut self.closing, |first| &mut first.before);
        comments.splice(..0, other.before);
        self.children.extend(other.children);
        self.closing.extend(other.closing);
        if let Some(stray) = other.verbatim {
            // It belongs in no container, and the validator says so.
            self.verbatim.get_or_insert_default().push_str(&stray);
        }
    }

    /// Takes over the attributes of `other` too. Where both have one, that of `other` holds.
    pub(super) fn become_one_with(&mut self, mut other: Self) {
        for (name, value) in other.attributes.drain(..) {
            self.take_attribute(&name);
            self.attributes.push((name, value));
        }
        let is_new = |(prefix, _): &&Binding| self.scope.iter().all(|(known, _)| known != prefix);
        let bindings: Vec<_> = other.scope.iter().filter(is_new).cloned().collect();
        self.scope.extend(bindings);
        self.absorb(other);
    }

    /// Calls `visit` on this element and on all below it.
    pub(super) fn each(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.each(visit));
    }

    pub(super) fn namespace(&self) -> Option<&str> {
        let found = self.scope.iter().find(|(name, _)| *name == self.prefix);
        found.map(|(_, uri)| uri.as_str())
    }

    /// Moves the document, of which this is the root, to another namespace. Prefixes stay.
    pub(super) fn rebind(&mut self, to: &str) {
        let from = self.namespace().map(str::to_owned);
        self.each(&mut |element| {
            for (_, uri) in &mut element.scope {
                if Some(&*uri) == from.as_ref() {
                    to.clone_into(uri);
                }
            }
            if from.is_none() && element.scope.iter().all(|(prefix, _)| prefix.is_some()) {
                element.scope.insert(0, (None, to.to_owned()));
            }
        });
    }

    /// Moves this element alone to another namespace.
    pub(super) fn move_to(&mut self, prefix: &str, namespace: &str) {
        self.own = false;
        self.prefix = Some(prefix.to_owned());
        self.scope.retain(|(name, _)| *name != self.prefix);
        self.scope.push((self.prefix.clone(), namespace.to_owned()));
    }

    /// The whole file, of which this is the root.
    pub(super) fn document(&self) -> String {
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.write(&mut out, &[], 0);
        out
    }

    /// This element alone, as it stands among its siblings.
    pub(super) fn fragment(&self) -> String {
        let mut out = String::new();
        self.write(&mut out, &self.scope, 0);
        out
    }

    fn write(&self, out: &mut String, inherited: &[Binding], depth: usize) {
        let indent = "  ".repeat(depth);
        write_remarks(out, &self.before, &indent);
        let tag = match &self.prefix {
            Some(prefix) => format!("{prefix}:{}", self.name),
            None => self.name.clone(),
        };
        let _ = write!(out, "{indent}<{tag}");
        for (prefix, uri) in self.scope.iter().filter(|b| !inherited.contains(b)) {
            let suffix = prefix.as_ref().map(|prefix| format!(":{prefix}"));
            let _ = write!(
                out,
                " xmlns{}=\"{}\"",
                suffix.unwrap_or_default(),
                escape(uri)
            );
        }
        for (name, value) in &self.attributes {
            let _ = write!(out, " {name}=\"{}\"", escape(value));
        }
        let value = self.verbatim.as_deref().unwrap_or_default();
        if self.children.is_empty() && self.closing.is_empty() {
            let _ = match value {
                "" => writeln!(out, "/>"),
                _ => writeln!(out, ">{value}</{tag}>"),
            };
            return;
        }
        let _ = writeln!(out, ">{value}");
        for child in &self.children {
            child.write(out, &self.scope, depth + 1);
        }
        write_remarks(out, &self.closing, &format!("{indent}  "));
        let _ = writeln!(out, "{indent}</{tag}>");
    }
}

fn write_remarks(out: &mut String, remarks: &[String], indent: &str) {
    for remark in remarks {
        let _ = writeln!(out, "{indent}{remark}");
    }
}

/// A comment or processing instruction as it was written.
fn remark(node: Node<'_, '_>) -> Option<String> {
    let source = node.document().input_text();
    (node.is_comment() || node.is_pi()).then(|| source[node.range()].to_owned())
}
