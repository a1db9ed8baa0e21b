"""A worksheet renders pictures and films, in shards."""
import os
import signal
from pathlib import Path

import pytest

from lab import SPONGE, pixels, processes_with, until, worksheet, write
from test_slurm import cluster  # noqa: F401

LOOK = {"Width": 64, "Height": 150, "Samples": 4, "Look": "sunset"}
OPTIONS = ("--depth", 5, "-W", 64, "-H", 150, "--samples", 4, "--look", "sunset")


def sheet(file, general=None, **keys):
    return worksheet({**(general or {}),
                      "NetworkGenerator G": {"File": SPONGE, "Arguments": "--depth 5"},
                      "ObjectFile F": {"File": file, **LOOK, **keys}}, "G F")


def is_as_on_one_host(lab, file, *options):
    lab.run("anima", "render", SPONGE, *OPTIONS, *options, "--out", "whole" + Path(file).suffix)
    return Path("whole" + Path(file).suffix).read_bytes() == Path(file).read_bytes()


@pytest.mark.parametrize("file, keys", [("a.png", {}), ("a.jpg", {"Shards": 2, "Transport": "tcp"}),
                                        ("a.png", {"Shards": 4})])
def test_a_picture_is_the_same_in_any_number_of_shards(lab, file, keys):
    assert lab.run("anima-run", sheet(file, **keys)).stderr == ""
    assert is_as_on_one_host(lab, file) and pixels(file).std() > 20


def test_a_film_is_the_same_in_shards(lab):
    lab.run("anima-run", sheet("a.gif", Shards=2, FPS=3, Arguments="--turntable --duration 1"))
    assert is_as_on_one_host(lab, "a.gif", "--fps", 3, "--turntable", "--duration", 1)
    assert not Path("piece.png").exists()


def test_a_shard_that_is_killed_is_done_again(lab):
    run = lab.start("anima-run", sheet("a.png", Shards=2, Samples=100, Width=61))
    os.kill(until(lambda: [pid for pid in processes_with("--piece\0" "1/2")
                           if Path(f"/proc/{pid}/cwd").resolve() == Path.cwd()])[0], signal.SIGKILL)
    assert "done again" in lab.finish(run).stderr
    assert is_as_on_one_host(lab, "a.png", "--samples", 100, "-W", 61)


def test_over_ssh_with_a_panorama_and_a_host_that_is_lost(lab, hosts):
    write("sky.hdr", b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n"
          b"\x80\x10\x10\x81\x10\x80\x10\x81")
    said = hosts.run(sheet("a.png", hosts.general, Shards=3, Hostname="alpha refused beta",
                           Sky="sky.hdr"))
    assert "refused" in said and "done again" in said
    assert is_as_on_one_host(lab, "a.png", "--sky", "sky.hdr")


def test_in_a_cluster(lab, hosts, cluster):  # noqa: F811
    hosts.run(sheet("a.png", {"Arranger Arranger": {"ownAddress": "10.77.0.1"}}, Shards=3,
                    Launcher="slurm"))
    assert is_as_on_one_host(lab, "a.png")


def test_a_failure_leaves_the_old_picture(lab):
    write("a.png", "old")
    assert "--camera is '1'" in lab.error("anima-run", sheet("a.png", Arguments="--camera 1"))
    assert Path("a.png").read_text() == "old"


def test_arguments_that_could_write_elsewhere_need_trust(lab):
    result = lab.start("anima-run", sheet("a.png", Arguments="--video other.gif"))
    assert "F may use a file" in result.communicate()[1] and not Path("a.png").exists()
