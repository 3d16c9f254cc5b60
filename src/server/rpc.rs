//! The calls of `SchedulerService`, and what each needs on its way in.

// `enum Rpc`, with a variant for each call, and `Rpc::ALL` and `Rpc::name`.
include!(concat!(env!("OUT_DIR"), "/server/rpc.rs"));

/// How a call's requests are read, and its answer is counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// One request, which is counted before it is read.
    OneRequest,
    /// One request, and an answer that its handler counts against the connection.
    Download,
    /// Any number of requests.
    RequestStream,
}

impl Rpc {
    pub fn of(path: &str) -> Option<Self> {
        let name = path.strip_prefix("/dueline.v1.SchedulerService/")?;
        Self::ALL.iter().copied().find(|rpc| rpc.name() == name)
    }

    pub fn shape(self) -> Shape {
        match self {
            Self::StreamJobs => Shape::RequestStream,
            Self::ExportPlan => Shape::Download,
            Self::CreateInstance
            | Self::GetInstance
            | Self::ListInstances
            | Self::UpdateInstance
            | Self::DeleteInstance
            | Self::AddJob
            | Self::UpdateJob
            | Self::RemoveJob
            | Self::EditJobs
            | Self::RescheduleJobs
            | Self::PinSteps
            | Self::StartJob
            | Self::PauseJob
            | Self::CompleteJob
            | Self::AdvanceClock
            | Self::SetCalendar
            | Self::GetJob
            | Self::GetSchedule
            | Self::Quote
            | Self::ListCompletedJobs
            | Self::GetDeliveries
            | Self::ListClosedPeriods
            | Self::Watch
            | Self::GetCaller
            | Self::ImportOrders => Shape::OneRequest,
        }
    }
}
