"""Hosts as they really are: busy, talkative, with other shells, behind a shared connection."""
import contextlib
import os
import shutil
import signal
from pathlib import Path

import pytest

import wire
from lab import BIN, SPONGE, free_port, processes_with, until, worksheet, write

ANSWER = 'exec sh -c "$SSH_ORIGINAL_COMMAND"'


@pytest.fixture
def hosts(hosts):
    if not hosts.apart:
        pytest.skip("network namespaces need root")
    return hosts


def odd_host(hosts, settings):
    """A second sshd on alpha, which is called odd."""
    hosts.configure(hosts.serve("odd", "alpha", settings))


def sheet(hosts, host, **keys):
    shutil.copy(SPONGE, "work/sponge.def")
    return worksheet(hosts.general | {"ObjectFile F": {"File": "out.oni"}, "NetworkGenerator G": {
        "File": "sponge.def", "Arguments": "--depth 2 --flat", "Hostname": host, **keys}},
        "G F", name="work/sheet.arr")


def is_the_sponge(lab, *options):
    return wire.same_scene(wire.Scene(wire.messages("work/out.oni")),
                           lab.scene("anima-nifs", SPONGE, "--depth", 2, "--flat", *options))


def doctor(hosts, host, status=0):
    return hosts.lab.run(*hosts.prefix["here"], "anima", "doctor", host, "--set",
                         f"Arranger.sshOptions=-F {hosts.folder}/config", status=status).stdout


def ssh(hosts, *arguments):
    return *hosts.prefix["here"], "ssh", "-F", hosts.folder / "config", *arguments


def share_connections(hosts):
    hosts.configure("ControlMaster auto\nControlPath " + os.path.abspath("master"))


def log_in(hosts, host):
    """The user's own login, with a key that the configuration of `refused` does not have."""
    share_connections(hosts)
    login = hosts.lab.start(*ssh(hosts, "-i", hosts.folder / "user", "-N", host))
    until(lambda: os.path.exists("master"), "the master")
    return login


def test_64_shards_on_a_host_with_the_default_limits(lab, hosts):
    assert "error" not in hosts.run(sheet(hosts, "alpha", Shards=64))
    assert is_the_sponge(lab)
    assert "maxstartups" not in (hosts.folder / "alpha.log").read_text().lower()


def test_a_dropped_login_is_tried_again(lab, hosts):
    odd_host(hosts, "MaxStartups 1")
    hosts.run(sheet(hosts, "odd", Shards=4))
    assert is_the_sponge(lab) and "maxstartups" in (hosts.folder / "odd.log").read_text().lower()


@pytest.mark.parametrize("transport", ["stdio", "tcp"])
@pytest.mark.parametrize("login", [
    f"echo Last login; printf 'no line feed'; echo quota >&2; {ANSWER}",
    'sh -c "$SSH_ORIGINAL_COMMAND"; echo Goodbye',
    'exec tcsh -f -c "$SSH_ORIGINAL_COMMAND"',
    f"PATH=BUSYBOX; {ANSWER}"], ids=["greeting", "farewell", "csh", "busybox"])
def test_other_logins_work_and_the_doctor_says_so(lab, hosts, login, transport):
    os.mkdir("busybox")
    lab.run("busybox", "--install", "-s", os.path.abspath("busybox"))
    odd_host(hosts, "ForceCommand " + login.replace("BUSYBOX", os.path.abspath("busybox")))
    said = hosts.run(sheet(hosts, "odd", Transport=transport, Shards=2))
    assert is_the_sponge(lab) and set(said.splitlines()) == {"anima-run: G: waiting for odd"}
    if transport == "stdio":
        assert "A small launch   works" in doctor(hosts, "odd")


def test_nothing_outlives_the_run_under_busybox(lab, hosts):
    os.mkdir("busybox")
    lab.run("busybox", "--install", "-s", os.path.abspath("busybox"))
    odd_host(hosts, f"ForceCommand PATH={os.path.abspath('busybox')}; {ANSWER}")
    mark = f"8765.{os.getpid()}"
    write("work/stubborn", f"#!/bin/sh\ntrap '' TERM HUP\nsleep {mark} &\nwait\n")
    run = hosts.start(sheet(hosts, "odd", Program="./stubborn"))
    until(lambda: processes_with(mark))
    run.kill()
    until(lambda: not processes_with(mark))


@pytest.mark.parametrize("login, words", [
    ("echo This account is closed", "This account is closed"),
    (f"export TMPDIR=/nowhere; {ANSWER}", "/nowhere")])
def test_a_login_that_cannot_launch_fails_the_doctor_too(hosts, login, words):
    odd_host(hosts, "ForceCommand " + login)
    assert words in hosts.run(sheet(hosts, "odd"), status=1)
    assert words in doctor(hosts, "odd", status=1)


def test_a_login_that_waits_is_named_and_gets_no_input(hosts):
    odd_host(hosts, f"ForceCommand cat > {os.getcwd()}/taken")
    run = hosts.start(sheet(hosts, "odd"))
    assert "start-up file" in run.stderr.readline() + run.stderr.readline()
    assert Path("taken").read_text() == ""


def test_a_generator_of_another_version_is_named(hosts):
    write("hello.oni", wire.frames('hello (2 "" "")'))
    os.chmod(write("other", f"""#!/bin/sh
        [ "$1" = --version ] && echo "${{0##*/}} 0.0.7" && exit
        case $0 in *nifs) echo unknown option >&2; exit 2;; esac
        cat {os.getcwd()}/hello.oni"""), 0o755)
    hosts.configure(hosts.serve("odd", "alpha", prepare="".join(
        f"mount --bind other {BIN}/anima-{kind} && " for kind in ("nifs", "lsystem"))))
    assert "anima-nifs 0.0.7" in hosts.run(sheet(hosts, "odd"), status=1)
    assert "fails: anima-lsystem on odd speaks version 2 of ONI" in doctor(hosts, "odd", status=1)


def test_a_configuration_that_detaches_the_client(lab, hosts):
    hosts.configure("StdinNull yes\nForkAfterAuthentication yes\nSessionType none\nLogLevel QUIET")
    hosts.run(sheet(hosts, "alpha"))
    assert is_the_sponge(lab)
    assert "Permission denied" in hosts.run(sheet(hosts, "refused"), status=1)


@pytest.mark.parametrize("jump", ["none", "alpha"])
def test_we_never_become_the_master(hosts, jump):
    odd_host(hosts, "")
    hosts.configure(f"Host odd\nProxyJump {jump}")
    share_connections(hosts)
    write("work/waits", f"#!/bin/sh\ntouch {os.getcwd()}/begun\nexec sleep 999")
    run = hosts.start(sheet(hosts, "odd", Program="./waits"))
    until(lambda: os.path.exists("begun"))
    assert run.poll() is None and not os.path.exists("master")


@pytest.mark.parametrize("options", [[], ["--watch"]])
def test_more_shards_than_the_users_connection_has_sessions(lab, hosts, options):
    login = log_in(hosts, "refused")
    hosts.run(sheet(hosts, "refused", Shards=16), *options)
    assert is_the_sponge(lab) and login.poll() is None


def test_an_interrupt_leaves_the_users_login(hosts):
    login, mark = log_in(hosts, "refused"), f"7654.{os.getpid()}"
    write("work/waits", f"#!/bin/sh\nexec sleep {mark}")
    run = hosts.start(sheet(hosts, "refused", Program="./waits"))
    until(lambda: processes_with(mark))
    run.send_signal(signal.SIGINT)
    hosts.lab.finish(run)
    until(lambda: not processes_with(mark))
    assert login.poll() is None
    assert hosts.lab.run(*ssh(hosts, "refused", "echo in")).stdout == "in\n"


def tunnel(hosts, via, **keys):
    return worksheet(hosts.general | {"SphereGenerator S": {}, "ObjectViewer V": {
        "Via": via, **keys}}, "S V")


def test_a_late_viewer_over_the_users_connection(lab, hosts):
    log_in(hosts, "refused")
    port = free_port()
    run = hosts.start(tunnel(hosts, "refused", Port=port, Timeout=100))
    assert any("waiting for a viewer" in line for line in run.stderr)
    assert lab.seen_by(lab.viewer(port=port, prefix=hosts.prefix["alpha"]))["parts"] == 1
    lab.finish(run)


@pytest.mark.parametrize("shared", [False, True])
def test_forwarding_that_is_forbidden_is_named(hosts, shared):
    odd_host(hosts, "AllowTcpForwarding no")
    if shared:
        log_in(hosts, "odd")
    said = hosts.run(tunnel(hosts, "odd", Timeout=3 if shared else 999), status=1)
    assert "AllowTcpForwarding" in said and (shared or "nobody listens" not in said)


@pytest.mark.parametrize("death", ["processes", "cable"])
def test_the_shards_of_a_host_that_dies_start_again_on_another(lab, hosts, death):
    # On alpha, all is sent but the last tick and the end, and then something that is no part.
    write("stray.oni", wire.frames(wire.cube("stray")))
    write("work/mortal", f"""#!/bin/sh
        case $SSH_CONNECTION in *{hosts.address["alpha"]}*)
          {BIN}/anima-nifs "$@" </dev/null | head -c -33
          cat {os.getcwd()}/stray.oni; touch {os.getcwd()}/midway; exec sleep 999
        esac
        exec {BIN}/anima-nifs "$@" """)
    run = hosts.start(sheet(hosts, "alpha beta gamma", Program="./mortal", Shards=4,
                            Arguments="--depth 2 --flat --grow --rate 0"))
    until(lambda: os.path.exists("midway"))
    lab.run("sleep", 1)
    if death == "cable":
        lab.run("ip", "-n", hosts.spaces[1], "link", "set", "here", "down")
    else:
        for pid in lab.run("ip", "netns", "pids", hosts.spaces[1]).stdout.split():
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(pid), signal.SIGKILL)
    assert lab.finish(run).stderr.count("the other hosts take over") == 1
    assert any("stray" in text for text in wire.texts("work/out.oni"))
    assert is_the_sponge(lab) and wire.Scene(wire.messages("work/out.oni")).ticks == 3


def test_a_host_that_is_down_is_passed_over_until_none_is_left(lab, hosts):
    hosts.configure(f"Host down dead\nHostName {hosts.address['beta']}\nPort 1")
    assert "on down" in hosts.run(sheet(hosts, "down alpha", Shards=4))
    assert is_the_sponge(lab)
    assert "Connection refused" in hosts.run(sheet(hosts, "down dead", Shards=2), status=1)


def test_pairing_brings_the_token(lab, hosts):
    there, token = os.path.abspath("there"), Path("config/animalab/token")
    odd_host(hosts, f"ForceCommand echo Welcome; export XDG_CONFIG_HOME={there}; {ANSWER}")
    os.chmod(write(token, "mine\n"), 0o600)
    pair = (*hosts.prefix["here"], "anima-run", "--pair", "--set",
            f"Arranger.sshOptions=-F {hosts.folder}/config")
    assert "Permission denied" in lab.error(*pair, "refused") and token.read_text() == "mine\n"
    said = lab.run(*pair, "odd")
    assert token.stat().st_mode & 0o777 == 0o600
    assert token.read_text().strip() not in said.stdout + said.stderr
    assert token.with_suffix(".old").read_text() == "mine\n"
    viewer = lab.viewer("--bind", hosts.address["alpha"],
                        prefix=(*hosts.prefix["alpha"], "env", f"XDG_CONFIG_HOME={there}"))
    lab.run(*hosts.prefix["here"], "anima-nifs", SPONGE, "--depth", 1, "-h", hosts.address["alpha"],
            "-p", viewer.port)
    assert lab.seen_by(viewer)["parts"] == 20
