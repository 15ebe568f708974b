//! One thing that is wrong with a file, and what to do about it.

use std::fmt::Display;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// Which kind of rule is broken, in the terms of XCAP's errors (RFC 4825, section 11).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Class {
    NotUtf8,
    NotWellFormed,
    Schema,
    #[default]
    Constraint,
    Uniqueness,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Finding {
    pub(crate) file: String,
    /// From 1. A finding about a whole file is on its first line.
    pub(crate) line: usize,
    pub(crate) severity: Severity,
    /// Stable, in kebab case: scripts match on it.
    pub(crate) code: String,
    /// What TS 24.484 has the server say, if it has a phrase for this.
    pub(crate) phrase: Option<String>,
    pub(crate) message: String,
    pub(crate) help: String,
    /// The line, or the part of a long one that matters, with secrets masked.
    pub(crate) excerpt: Option<String>,
    /// The bytes of the excerpt to point at.
    #[serde(skip)]
    pub(crate) highlight: Range<usize>,
    #[serde(skip)]
    pub(crate) class: Class,
}

impl From<Problem> for Finding {
    fn from(problem: Problem) -> Self {
        Self::error(&problem.code, problem.message, problem.help)
    }
}

impl Finding {
    pub(crate) fn error(code: &str, message: impl Display, help: impl Display) -> Self {
        Self {
            file: String::new(),
            line: 1,
            severity: Severity::Error,
            code: code.to_owned(),
            phrase: None,
            message: message.to_string(),
            help: help.to_string(),
            excerpt: None,
            highlight: 0..0,
            class: Class::default(),
        }
    }

    pub(crate) fn warning(code: &str, message: impl Display, help: impl Display) -> Self {
        Self::error(code, message, help).error_if(false)
    }

    /// An error if `is_error`, else a warning.
    pub(crate) fn error_if(mut self, is_error: bool) -> Self {
        self.severity = if is_error {
            Severity::Error
        } else {
            Severity::Warning
        };
        self
    }

    pub(crate) fn at(mut self, file: &str, line: usize) -> Self {
        (self.file, self.line) = (file.to_owned(), line);
        self
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        let line = self.line;
        self.at(file, line)
    }

    pub(crate) fn phrase(mut self, phrase: impl Display) -> Self {
        self.phrase = Some(phrase.to_string());
        self
    }

    pub(crate) fn class(mut self, class: Class) -> Self {
        self.class = class;
        self
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
