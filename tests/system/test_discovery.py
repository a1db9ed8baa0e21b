"""Modules that find each other. Each host has a private Avahi, on a private message bus."""
import os

import pytest

import wire
from lab import BIN, SPONGE, until, worksheet, write

# An abstract socket belongs to its network namespace, so each host finds its own bus here.
BUS = "unix:abstract=anima-test-bus"
SMALL = ("anima-nifs", SPONGE, "--depth", 1)


@pytest.fixture
def room(lab, hosts, monkeypatch):
    """Gives a function that starts Avahi on the named hosts."""
    if not hosts.apart:
        pytest.skip("network namespaces need root")
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", BUS)
    monkeypatch.setenv("ANIMA_TOKEN", "the word of the day")
    write("bus.conf", f"""<busconfig><listen>{BUS}</listen><auth>EXTERNAL</auth>
        <policy context="default"><allow own="*"/><allow send_destination="*"/>
        <allow receive_sender="*"/></policy></busconfig>""")

    def start(*names):
        for name in names:
            bus = lab.start(*hosts.prefix[name], "dbus-daemon", "--config-file=bus.conf",
                            "--nofork", "--print-address")
            assert bus.stdout.readline().startswith(BUS)
            write(f"{name}.conf", f"[server]\nhost-name={name}\nuse-ipv6=no\n"
                                  "[wide-area]\nenable-wide-area=no\n")
            with open(f"{name}.log", "w") as log:
                lab.start(*hosts.prefix[name], "sh", "-c",
                          'mount -t tmpfs none /run && exec avahi-daemon "$@"', "sh",
                          "-f", os.path.abspath(f"{name}.conf"), "--no-drop-root", "--no-chroot",
                          "--no-rlimits", stderr=log)
        for name in names:
            until(lambda: "startup complete" in open(f"{name}.log").read(), "Avahi")
    return start


def listed(hosts):
    lines = hosts.lab.run(*hosts.prefix["here"], "anima", "discover").stdout.splitlines()
    return [line.split() for line in lines]


def wall(hosts, host="alpha", name="wall"):
    viewer = hosts.lab.viewer("--announce", name, prefix=hosts.prefix[host])
    row = ["@" + name, "viewer", f"{hosts.address[host]}:{viewer.port}", host + ".local"]
    until(lambda: row in listed(hosts), "the announcement")
    return viewer


def test_a_viewer_is_found_by_name_and_only_the_token_admits(lab, hosts, room):
    room("here", "alpha")
    viewer = wall(hosts)
    send = (*SMALL, "-h", "@wall")
    assert "token" in lab.error(*hosts.prefix["here"], "env", "ANIMA_TOKEN=a guess", *send)
    lab.run(*hosts.prefix["here"], *send)
    assert lab.seen_by(viewer)["parts"] == 20
    until(lambda: not listed(hosts), "the end of the announcement")


def test_a_worksheet_joins_an_announced_generator_and_an_announced_viewer(lab, hosts, room):
    room("here", "alpha", "beta")
    generator = lab.start(*hosts.prefix["beta"], *SMALL, "--announce", "sponge", "-p", 0)
    viewer = wall(hosts)
    until(lambda: [row[:2] for row in listed(hosts)] == [["@sponge", "generator"],
                                                         ["@wall", "viewer"]], "both")
    hosts.run(worksheet({"NetworkSource N": {"Hostname": "@sponge"},
                         "ObjectViewer V": {"Hostname": "@wall"}}, "N V"))
    assert lab.seen_by(viewer)["parts"] == 20 and lab.finish(generator).stderr == ""


def test_a_viewer_calls_a_generator_and_a_class_sends_to_a_worksheet(lab, hosts, room):
    room("here", "alpha")
    lab.start(*hosts.prefix["alpha"], *SMALL, "--announce", "sponge")
    assert lab.stats(*hosts.prefix["here"], "anima-viewer", "--headless", "--streams", 1,
                     "-h", "@sponge")["parts"] == 20
    run = hosts.start(worksheet({"NetworkSource N": {"Announce": "class", "Streams": 2},
                                 "ObjectFile F": {"File": "out.oni"}}, "N F"))
    for _ in range(2):
        lab.run(*hosts.prefix["alpha"], *SMALL, "-h", "@class")
    lab.finish(run)
    assert len(wire.Scene(wire.messages("out.oni")).parts()) == 40


def test_nobody_is_called_but_the_one_module_of_that_name(lab, hosts, room):
    # alpha and beta do not hear each other, so both can claim the name.
    room("here", "alpha", "beta")
    viewers = [wall(hosts, "alpha"), wall(hosts, "beta"), wall(hosts, "alpha", "wall2")]
    said = lab.error(*hosts.prefix["here"], *SMALL, "-h", "@wall")
    assert "both" in said and hosts.address["alpha"] in said and hosts.address["beta"] in said
    for host in ("alpha", "beta"):
        counters = lab.run(*hosts.prefix[host], "cat", "/proc/net/snmp").stdout.splitlines()
        tcp = dict(zip(*(line.split() for line in counters if line.startswith("Tcp:"))))
        assert tcp["PassiveOpens"] == "0"
    assert all(viewer.poll() is None for viewer in viewers)


def test_the_editor_offers_the_announced_viewers(lab, hosts, room, monkeypatch):
    room("here", "alpha")
    lab.start(*hosts.prefix["alpha"], *SMALL, "--announce", "sponge")
    wall(hosts)
    until(lambda: len(listed(hosts)) == 2, "both")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    said = lab.run(*hosts.prefix["here"], BIN / "editor_tests", "offers_announced_viewers").stdout
    assert " 0 failed, 0 skipped" in said


def test_all_else_works_without_avahi(lab, hosts, room):
    assert "avahi-daemon" in lab.error(*hosts.prefix["here"], "anima", "discover")
    assert "avahi-daemon" in lab.error(*hosts.prefix["here"], *SMALL, "-h", "@wall")
    viewer = lab.viewer("--announce", "wall", prefix=hosts.prefix["alpha"])
    lab.run(*hosts.prefix["here"], *SMALL, "-h", hosts.address["alpha"], "-p", viewer.port)
    seen = lab.seen_by(viewer)
    assert seen["parts"] == 20 and "cannot announce 'wall'" in seen["messages"]
