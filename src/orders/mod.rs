//! Order files into jobs, and plans into spreadsheets.
//!
//! | stage | turns | into |
//! |---|---|---|
//! | [`formats`] | bytes | a [`table`] of texts for each sheet |
//! | [`sheet`] | tables | the one with the orders, its [`header`], and the columns that matter |
//! | [`rows`] | that table | the rows that are open orders |
//! | [`style`] | whole columns | their units, decimal mark and order of dates |
//! | [`jobs`] | rows | the jobs of each work centre |
//!
//! [`file`] goes through them. Nothing is guessed without evidence, and no row is dropped silently. The [`checks`]
//! look for evidence against a reading. Where it is most likely wrong, they stop with a [`question`] that names
//! the flag. Where it may well be right, they warn. The [`account`] says what was read.
//!
//! The words that all this knows are in [`crate::notation::words`].

mod account;
mod centre;
mod changes;
mod checks;
mod faults;
mod file;
mod formats;
mod header;
mod jobs;
mod mapping;
mod question;
mod report;
mod requests;
mod rows;
mod sheet;
mod steps;
mod style;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use account::ReadSummary;
pub(crate) use centre::{Centre, Destination, WorkCentreUse};
pub(crate) use changes::{Changes, Exceptions, Missing, Policy};
pub(crate) use file::{OrderFile, Orders};
pub(crate) use formats::load;
pub(crate) use mapping::{DueAs, Mapping};
pub(crate) use question::{Error, Question};
pub(crate) use report::{DeliveryReport, FileType, Line, Report, Unwritten};
pub(crate) use requests::requests;
pub(crate) use sheet::{Preview, Sheet};
pub(crate) use steps::OrderCounts;
