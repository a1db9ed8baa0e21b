"""Shards through a private Slurm, which runs in a network namespace."""
import os
import signal
import socket

import pytest

import wire
from lab import EXAMPLES, processes_with, until, worksheet, write


@pytest.fixture
def cluster(lab, hosts, monkeypatch):
    """Gives the prefix of commands that can reach it. It has one node with two processors."""
    if not hosts.apart:
        pytest.skip("a private Slurm needs root")
    here, inside, name = os.getcwd(), hosts.prefix["here"], socket.gethostname().split(".")[0]
    os.chmod(write("munge.key", os.urandom(128)), 0o600)
    write("slurm.conf", f"""ClusterName=test
        SlurmctldHost={name}(10.77.0.1)
        SlurmUser=root
        AuthInfo=socket={here}/munge
        ProctrackType=proctrack/linuxproc
        TaskPlugin=task/none
        MpiDefault=none
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU
        SlurmdParameters=config_overrides
        StateSaveLocation={here}/state
        SlurmdSpoolDir={here}/spool
        SlurmctldPidFile={here}/controller.pid
        SlurmdPidFile={here}/node.pid
        NodeName={name} NodeAddr=10.77.0.1 CPUs=2
        PartitionName=all Nodes=ALL Default=YES\n""")
    write("cgroup.conf", "CgroupPlugin=cgroup/v1\n")  # Unused, but not to be detected.
    os.mkdir("spool")
    monkeypatch.setenv("SLURM_CONF", f"{here}/slurm.conf")
    with open("daemons.log", "w") as log:
        lab.start("munged", "--foreground", "--force", f"--socket={here}/munge",
                  *(f"--{kind}-file={here}/munge.{kind}" for kind in ("key", "pid", "seed")),
                  stderr=log)
        until(lambda: os.path.exists("munge"), "munge")
        for daemon in ("slurmctld", "slurmd"):
            lab.start(*inside, daemon, "-D", stdout=log, stderr=log)
    until(lambda: "idle\n" in lab.run(*inside, "sinfo", "-h", "-o", "%t").stdout, "an idle node")
    yield inside
    lab.run(*inside, "scancel", "--name=G")
    until(lambda: not lab.run(*inside, "squeue", "-h").stdout, "an empty queue")


def sheet(**keys):
    return worksheet({"Arranger Arranger": {"ownAddress": "10.77.0.1"},
                      "NetworkGenerator G": {"Launcher": "slurm", **keys},
                      "ObjectFile F": {"File": "out.oni"}}, "G F")


def test_shards_queue_and_add_up(lab, hosts, cluster):
    coral = EXAMPLES / "collage" / "coral.es"
    hosts.run(sheet(File=coral, Shards=3))
    assert wire.same_scene(wire.Scene(wire.messages("out.oni")), lab.scene("anima-collage", coral))


def test_failed_queued_and_cancelled_jobs(lab, hosts, cluster):
    def jobs():
        return sorted(lab.run(*cluster, "squeue", "-h", "-o", "%t").stdout.split())

    assert "no-such-program" in hosts.run(sheet(Program="no-such-program"), status=1)
    marker = f"{os.getpid()}000"
    os.chmod(write("wait", f"#!/bin/sh\nexec sleep {marker}\n"), 0o755)
    arranger = hosts.start(sheet(Program="./wait", Shards=3))
    until(lambda: jobs() == ["PD", "R", "R"], "a queue")
    arranger.send_signal(signal.SIGINT)
    assert "queued and waiting" in lab.finish(arranger).stderr
    until(lambda: not jobs() and not processes_with(marker), "the end of the jobs")
    arranger = hosts.start(sheet(Program="./wait"))
    until(lambda: processes_with(marker), "a job")
    lab.run(*cluster, "scancel", "--name=G")
    assert "CANCELLED" in lab.finish(arranger, 1).stderr
