"""Three other hosts, each with a private sshd: in network namespaces as root, else on loopback."""
import getpass
import os
import shutil
import subprocess
from pathlib import Path

from lab import free_port, until, write

NAMES = ("alpha", "beta", "gamma")


class Hosts:
    def __init__(self, lab):
        self.lab, self.spaces, self.address, self.prefix = lab, [], {}, {"here": ()}
        self.folder = Path("keys").resolve()
        self.folder.mkdir()
        Path("work").mkdir()
        for key in ("host", "user", "stranger"):
            lab.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", self.folder / key)
        self.apart = os.geteuid() == 0 and self.add_space("here")
        config = "".join(self.add_host(number, name) for number, name in enumerate(NAMES))
        write(self.folder / "known", "lab " + (self.folder / "host.pub").read_text())
        write(self.folder / "config", f"""Host refused
            IdentityFile {self.folder}/stranger
            Host unknown
            HostKeyAlias nobody
            {config.replace("Host alpha", "Host alpha refused unknown")}
            Host * !refused
            IdentityFile {self.folder}/user
            Host *
            User {getpass.getuser()}
            IdentitiesOnly yes
            HostKeyAlias lab
            UserKnownHostsFile {self.folder}/known\n""")
        self.general = {"Arranger Arranger": {"sshOptions": f"-F {self.folder}/config"}}

    def add_space(self, name):
        space = f"anima-{os.getpid()}-{name}"
        if subprocess.run(["ip", "netns", "add", space], check=False).returncode != 0:
            return False
        self.spaces.append(space)
        self.prefix[name] = ("ip", "netns", "exec", space)
        self.lab.run("ip", "-n", space, "link", "set", "lo", "up")
        return True

    def add_host(self, number, name):
        self.address[name], self.prefix[name] = "127.0.0.1", ()
        if self.apart:
            self.add_space(name)
            here, there = self.spaces[0], self.spaces[-1]
            self.lab.run("ip", "-n", here, "link", "add", name, "type", "veth", "peer", "here",
                         "netns", there)
            for space, device, end in ((here, name, 1), (there, "here", 2)):
                self.lab.run("ip", "-n", space, "addr", "add", f"10.77.{number}.{end}/24",
                             "dev", device)
                self.lab.run("ip", "-n", space, "link", "set", device, "up")
            self.address[name] = f"10.77.{number}.2"
        return self.serve(name, name)

    def serve(self, name, host, settings="", prepare=""):
        """Starts an sshd on that host, and returns the client's configuration for it."""
        # The hosts do not see the folder of the worksheet.
        prepare += "mount -t tmpfs none work &&" * self.apart
        if os.geteuid() == 0:
            os.makedirs("/run/sshd", exist_ok=True)
        port = free_port()
        write(self.folder / name, f"""HostKey {self.folder}/host
            AuthorizedKeysFile {self.folder}/user.pub
            ListenAddress {self.address[host]}:{port}
            PidFile none
            StrictModes no
            UsePAM no
            PasswordAuthentication no
            {settings}\n""")
        log = self.folder / f"{name}.log"
        self.lab.start(*self.prefix[host], "sh", "-c", prepare + ' exec "$0" -D -f "$1" -E "$2"',
                       shutil.which("sshd"), self.folder / name, log)
        until(lambda: log.exists() and "listening" in log.read_text(), "sshd")
        return f"Host {name}\nHostName {self.address[host]}\nPort {port}\n"

    def configure(self, text):
        """Puts lines before all others in the client's configuration."""
        write(self.folder / "config", text + "\nHost *\n" + (self.folder / "config").read_text())

    def start(self, *arguments):
        return self.lab.start(*self.prefix["here"], "anima-run", "--trust", *arguments)

    def run(self, *arguments, status=0):
        return self.lab.finish(self.start(*arguments), status).stderr

    def close(self):
        self.lab.close()
        for space in self.spaces:
            subprocess.run(["ip", "netns", "delete", space], check=True)
