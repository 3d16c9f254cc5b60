//! All that can be said about an import, as one typed value.

use super::moved::Moved;
use crate::flags::machines::{Machines, OfCentre};
use crate::flags::{CentreFlags, Flags, Hours, Rule, Selection, Usage, Written, flags};
use crate::orders::{Mapping, Missing};

flags! {
    /// What describes a kind of file and its shop. A mapping file keeps these for the next time.
    struct FileFlags {
        /// The instance's name, for a file of one work centre or a plant [default: the file's name]
        #[flag("instance", "NAME", "")]
        instance: Option<String>,
        /// The machines of each work centre, or of one: 3, left,right or Milling=3; in a plant also
        /// Coating=unlimited [default: 1]
        #[flag("machines", "[CENTRE=]N|NAME,…", "")]
        machines: Vec<OfCentre<Machines>>,
        /// The time that a machine needs between two families, in each work centre or in one: 30m or Press=2h
        #[flag("changeover", "[CENTRE=]DURATION", "Plant")]
        changeover: Vec<OfCentre<String>>,
        /// Load the fewest promises that cannot hold as optional jobs, and list them
        #[flag("relax-promises", "", "")]
        relax_promises: bool,
        /// The zone of the file's dates, such as Europe/Berlin [default: UTC]
        #[flag("time-zone", "ZONE", "Calendar")]
        time_zone: Option<String>,
    } with {
        mapping: Mapping,
        hours: Hours,
    }
}

flags! {
    /// How to read one file today. This is all that `solve` takes.
    struct Reading {
        /// When the machines are free, such as '2027-03-01 08:00' [default: the present, or tick 0]
        #[flag("start", "TIME", "Calendar")]
        start: Option<String>,
    } with {
        file: FileFlags,
    }
}

flags! {
    /// What an import does where the file and the floor disagree.
    struct Differences {
        /// What --sync does with a job or step that has left the file; done completes it at the clock [default: remove]
        #[flag("missing", "ACTION", "")]
        missing: Option<Missing>,
        /// Add jobs again as rework that were finished here, but are open in the file: these, or all
        #[flag("reopen", "ID,…", "")]
        reopen: Selection,
    }
}

flags! {
    /// All that a mapping file may hold.
    struct MappingFile {} with {
        file: FileFlags,
        differences: Differences,
    }
}

flags! {
    struct ImportFlags {
        /// Make each instance match the file: update and remove jobs too, but not running ones
        #[flag("sync", "", "")]
        sync: bool,
        /// Let --sync treat all jobs of this work centre as missing, if the file has no row for it
        #[flag("empty", "CENTRE", "")]
        empty: Vec<String>,
        /// Let --sync remove all waiting jobs of an instance
        #[flag("allow-empty", "", "")]
        allow_empty: bool,
        /// Whether --sync removes a job from a work centre that the file does not name, if it is new to another
        #[flag("moved", "ACTION", "")]
        moved: Option<Moved>,
        /// Refuse unless each instance that the import is for is at this revision, as a dry run gives it
        #[flag("expect-revision", "[NAME=]N", "")]
        expected_revisions: Vec<OfCentre<u64>>,
        /// Let new instances keep their clock at the present
        #[flag("follow-clock", "", "Calendar")]
        follow_clock: bool,
    } with {
        differences: Differences,
        reading: Reading,
        rule: Rule,
    }
}

impl FileFlags {
    pub fn centres(&self) -> CentreFlags<'_> {
        CentreFlags { machines: &self.machines, changeovers: &self.changeover, hours: &self.hours }
    }
}

/// The `given` flags over those of a `mapping` file, and the text of a mapping file that keeps them all.
pub(crate) fn choose<T: Flags>(given: Written, mapping: toml::Table) -> Result<(T, String), Usage> {
    let mut saved = Written::from_toml::<MappingFile>(mapping)?;
    let mut kept = given.clone();
    // Rework is chosen for one day. Saved, it would reopen each job that the export is slow to drop.
    kept.remove("reopen");
    let text = kept.over(saved.clone()).to_toml::<MappingFile>();

    // One mapping serves `solve`, the first import and each sync.
    let known = T::table();
    saved.0.retain(|(name, _)| known.iter().any(|flag| flag.name == name));
    if !given.has("sync") {
        saved.remove("missing");
    }
    Ok((given.over(saved).parse()?, text))
}
