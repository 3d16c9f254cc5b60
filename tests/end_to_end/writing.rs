//! Writes: their options, their refusals, and the pipeline.

use tonic::Code;
use tonic_types::StatusExt;

use crate::support::Daemon;
use crate::support::wire::*;

#[tokio::test]
async fn a_request_id_gets_the_first_answer_across_restarts_and_calls() {
    let mut daemon = Daemon::start(&[]);
    let create = CreateInstanceRequest {
        name: "m".into(),
        jobs: vec![job("a", 5, 5)],
        options: Some(once("c")),
        ..Default::default()
    };
    let created = stub(&daemon.address).create_instance(create.clone()).await.unwrap().into_inner();
    let first = stub(&daemon.address).add(job("b", 1, 5), once("r")).await.unwrap();
    daemon.crash_and_restart();

    let mut m = stub(&daemon.address);
    assert_eq!(m.create_instance(create).await.unwrap().into_inner(), created);
    assert_eq!(m.add(job("b", 1, 5), WriteOptions { expected_revision: Some(1), ..once("r") }).await.unwrap(), first);
    refused(m.add(job("b", 2, 5), once("r")).await, Code::InvalidArgument, "REQUEST_ID_REUSED");

    // Start and complete have the same bytes, but are not the same write.
    let start = StartJobRequest {
        machine: String::new(),
        instance: "m".into(),
        job_id: "b".into(),
        time: None,
        options: Some(once("s")),
        ..Default::default()
    };
    let complete = CompleteJobRequest {
        instance: "m".into(),
        job_id: "b".into(),
        time: None,
        options: Some(once("s")),
        ..Default::default()
    };
    m.start_job(start).await.unwrap();
    refused(m.complete_job(complete).await, Code::InvalidArgument, "REQUEST_ID_REUSED");
    let delete = DeleteInstanceRequest { name: "m".into(), options: Some(once("s")) };
    refused(m.delete_instance(delete).await, Code::InvalidArgument, "REQUEST_ID_REUSED");
    assert_eq!(m.describe().await.unwrap().revision, 3);
}

#[tokio::test]
async fn guards_refuse_or_try_without_changing_anything() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    let trial = WriteOptions { validate_only: true, ..once("t") };
    m.create_instance(CreateInstanceRequest { name: "m".into(), options: Some(trial.clone()), ..Default::default() })
        .await
        .unwrap();
    refused(m.describe().await, Code::NotFound, "INSTANCE_NOT_FOUND");
    let old = m.create().await;

    let tried = m.add(job("a", 1, 1), trial.clone()).await.unwrap();
    m.delete_instance(DeleteInstanceRequest { name: "m".into(), options: Some(trial) }).await.unwrap();
    refused(
        m.add(job("a", 1, 1), WriteOptions { expected_revision: Some(2), ..once("t") }).await,
        Code::Aborted,
        "REVISION_MISMATCH",
    );
    assert_eq!(m.describe().await.unwrap(), old);
    let done = m.add(job("a", 1, 1), once("t")).await.unwrap();
    assert_eq!((tried.revision, tried.decisions), (done.revision, done.decisions));

    let pinned = WriteOptions { instance_uid: old.uid, ..WriteOptions::default() };
    let delete = DeleteInstanceRequest { name: "m".into(), options: Some(pinned.clone()) };
    m.delete_instance(delete.clone()).await.unwrap();
    refused(m.delete_instance(delete.clone()).await, Code::NotFound, "INSTANCE_NOT_FOUND");
    m.create().await;
    refused(m.delete_instance(delete).await, Code::FailedPrecondition, "INSTANCE_REPLACED");
    refused(m.add(job("a", 1, 1), pinned).await, Code::FailedPrecondition, "INSTANCE_REPLACED");
}

#[tokio::test]
async fn an_error_names_its_field_and_stays_short() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    for (bad, field) in [
        (Job { due: None, ..job("b", 1, 1) }, "add[1].due"),
        (job("b", -1, 1), "add[1].processing_time"),
        (job("件".repeat(100_000), 1, 1), "add[1].id"),
        (job("a", 1, 1), "add[1].id"),
    ] {
        let edit = EditJobsRequest { instance: "m".into(), add: vec![job("a", 0, 0), bad], ..Default::default() };
        let status = refused(m.edit_jobs(edit).await, Code::InvalidArgument, "INVALID_FIELD");
        assert_eq!(status.get_details_bad_request().unwrap().field_violations[0].field, field);
        assert!(status.message().len() * 3 + status.details().len() * 2 < 6000);
    }
    let status = refused(
        m.add(Job { mandatory: true, ..job("p", 5, 3) }, once("")).await,
        Code::FailedPrecondition,
        "MANDATORY_INFEASIBLE",
    );
    let facts = status.get_details_error_info().unwrap().metadata;
    assert_eq!(["job_id", "due", "shortfall"].map(|key| facts[key].as_str()), ["p", "3", "2"]);
    assert_eq!(m.describe().await.unwrap().revision, 1);
}

#[tokio::test]
async fn a_pipeline_answers_in_order_across_instances_refusals_and_repeats() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    m.create_instance(CreateInstanceRequest { name: "n".into(), ..Default::default() }).await.unwrap();
    let script = [
        ("m", "a", "1", "2"),
        ("m", "a", "1", "2"),
        ("m", "a", "2", "JOB_EXISTS"),
        ("n", "a", "1", "2"),
        ("x", "a", "", "INSTANCE_NOT_FOUND"),
        ("m", "", "", "INVALID_FIELD"),
        ("m", "b", "1", "REQUEST_ID_REUSED"),
        ("m", "b", "2", "3"),
    ];
    let requests = script.map(|(name, id, request_id, _)| StreamJobsRequest {
        instance: name.into(),
        job: Some(job(id, 1, 9)),
        options: Some(once(request_id)),
    });
    let mut answers = m.stream_jobs(tokio_stream::iter(requests)).await.unwrap().into_inner();
    for (.., expected) in script {
        match answers.message().await.unwrap().unwrap().result.unwrap() {
            stream_jobs_response::Result::Event(event) => assert_eq!(event.revision.to_string(), expected),
            stream_jobs_response::Result::Refusal(refusal) => assert_eq!(refusal.reason, expected),
        }
    }
    assert_eq!(answers.message().await.unwrap(), None);
    assert_eq!(m.add(job("b", 1, 9), once("2")).await.unwrap().revision, 3);
}

#[tokio::test]
async fn a_list_of_large_instances_comes_in_pages_that_fit() {
    let daemon = Daemon::start(&["--store", "memory"]);
    let mut m = stub(&daemon.address);
    let downtime =
        (0..10_000).map(|day| Interval { start: 2_000_000_000 + day * 86_400, end: 2_000_000_001 + day * 86_400 });
    let calendar = Some(Calendar { downtime: downtime.collect(), ..Calendar::default() });
    for number in 0..35 {
        let create = CreateInstanceRequest {
            name: format!("{number:02}"),
            time_zone: "UTC".into(),
            calendar: calendar.clone(),
            ..Default::default()
        };
        m.create_instance(create).await.unwrap();
    }
    assert!(m.list_instances(ListInstancesRequest::default()).await.unwrap().into_inner().instances.len() < 35);
    let all = daemon.client().list().await.unwrap();
    assert!(all.iter().map(|remote| remote.info().name.clone()).eq((0..35).map(|number| format!("{number:02}"))));
    assert_eq!(all[0].closed_periods(0..i64::MAX).await.unwrap().len(), 10_000);
}
