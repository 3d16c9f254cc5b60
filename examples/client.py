"""A Python client, with `dueline serve` running: `python examples/client.py [ADDRESS]`.

It needs `pip install grpcio grpcio-tools`, and compiles the proto as it starts.
"""

import sys
import uuid
from pathlib import Path

import grpc

sys.path.append(str(Path(__file__).resolve().parent.parent / "proto"))
pb, services = grpc.protos_and_services("dueline/v1/scheduler.proto")


def main(address: str = "127.0.0.1:7468") -> None:
    scheduler, name = services.SchedulerServiceStub(grpc.insecure_channel(address)), "python-example"
    created = scheduler.CreateInstance(pb.CreateInstanceRequest(name=name)).instance
    watch = scheduler.Watch(pb.WatchRequest(instance=name, after_revision=created.revision, instance_uid=created.uid))

    for job in (
        pb.Job(id="shaft", processing_time=4, due=6),
        pb.Job(id="rush", processing_time=3, due=3, mandatory=True),
    ):
        # With a request id, sending the same write again after a failure is safe.
        options = pb.WriteOptions(request_id=str(uuid.uuid4()), instance_uid=created.uid)
        last = scheduler.AddJob(pb.AddJobRequest(instance=name, job=job, options=options)).event.revision

    for response in watch:
        for event in response.events:
            for decision in event.decisions:
                print(f"revision {event.revision}: {decision.job.id} is {pb.JobState.Name(decision.state)}")
        if response.revision >= last:
            break
    scheduler.DeleteInstance(pb.DeleteInstanceRequest(name=name))


if __name__ == "__main__":
    main(*sys.argv[1:])
