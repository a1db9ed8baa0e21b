"""Shards through a private Slurm, which runs in a network namespace."""
import os
import signal
import socket
import sys

import pytest

import wire
from lab import EXAMPLES, SPONGE, processes_with, until, worksheet, write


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
        SelectTypeParameters=CR_CPU_Memory
        DefMemPerCPU=100
        SlurmdParameters=config_overrides
        StateSaveLocation={here}/state
        SlurmdSpoolDir={here}/spool
        SlurmctldPidFile={here}/controller.pid
        SlurmdPidFile={here}/node.pid
        NodeName={name} NodeAddr=10.77.0.1 CPUs=2 RealMemory=1000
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


def test_watched_shards_give_up_their_places_and_follow_a_parameter(lab, hosts, cluster):
    viewer = lab.start(*cluster, sys.executable, "-B", "-c", """if True:
        import socket, wire
        link = socket.create_server(("127.0.0.1", 30000)).accept()[0]
        stream, heard = link.makefile("rb"), []
        for answer in ('setParam ("G" "depth" "2")', "stop ()"):
            while (message := wire.read_message(stream))[0] != "rest":
                heard.append(message)
            print(len(wire.Scene(heard).parts()), flush=True)
            link.sendall(wire.frames(answer))""", cwd=os.path.dirname(wire.__file__))
    arranger = hosts.start("--watch", worksheet({
        "Arranger Arranger": {"ownAddress": "10.77.0.1"}, "ObjectViewer V": {},
        "NetworkGenerator G": {"Launcher": "slurm", "File": SPONGE, "Shards": 3,
                               "Arguments": "--depth 1 --flat"}}, "G V"))
    assert lab.finish(viewer).stdout.split() == ["20", "400"]
    arranger.terminate()


def test_shards_run_side_by_side_in_an_allocation(lab, cluster):
    os.mkdir("begun")
    write("meet", f"""#!/bin/sh
        touch {os.getcwd()}/begun/$$
        until [ "$(ls {os.getcwd()}/begun | wc -l)" = 2 ]; do sleep 0.1; done""")
    lab.run(*cluster, "salloc", "--job-name=G", "--ntasks=2", "--mem=500", "anima-run", "--trust",
            sheet(Program="./meet", Shards=2, Transport="stdio"))
    assert len(os.listdir("begun")) == 2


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
