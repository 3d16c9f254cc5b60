//! Conversions for enums. Each is a `match`, so that a new case does not compile until it is handled.
//!
//! A number that this version does not know is read as the wire's `Unspecified`.

use crate::instance::{Cause, ObstacleKind, State, StepState};
use crate::proto;

/// Both conversions between two enums whose variants have the same names. The wire's also has those in
/// `unknown`, for which `known` gives `None`.
macro_rules! same_variants {
    ($own:ident, $wire:ident { $($variant:ident),+ }, unknown: $($unknown:ident)|+ $(, unsent: $unsent:ident)?) => {
        impl From<$own> for proto::$wire {
            fn from(value: $own) -> Self {
                match value {
                    $($own::$variant => Self::$variant,)+
                    $($own::$unsent => Self::Unspecified,)?
                }
            }
        }

        impl proto::$wire {
            pub(crate) fn known(self) -> Option<$own> {
                match self {
                    $(Self::$variant => Some($own::$variant),)+
                    $(Self::$unknown)|+ => None,
                }
            }
        }
    };
}

same_variants!(State, JobState { Accepted, Rejected, Removed, Running, Done }, unknown: Unspecified);
same_variants!(StepState, StepState { Waiting, Ready, Running, Done }, unknown: Unspecified);
same_variants!(ObstacleKind, ObstacleKind { NoTime, Release, Promises, OtherJobs }, unknown: Unspecified);
same_variants!(
    Cause,
    Cause {
        InstanceCreated, JobAdded, JobUpdated, JobRemoved, JobsEdited, JobStarted, JobCompleted, ClockAdvanced,
        CalendarSet, InstanceUpdated, JobPaused, JobsRescheduled, StepsPinned
    },
    unknown: Unspecified | Snapshot,
    unsent: Other
);

/// The number of a job's state. A new job has had none.
pub(super) fn state_number(state: Option<State>) -> i32 {
    state.map_or(proto::JobState::Unspecified, Into::into).into()
}
