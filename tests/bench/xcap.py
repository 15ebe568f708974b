"""XCAP requests a second: mcprov beside Kamailio's xcap_server, on one 10 KB user profile.

Both listen on loopback only, are loaded in turn, and keep the document in SQLite with WAL and full
synchronisation. mcprov also authenticates every request and validates every PUT; Kamailio does
neither. A wrong or failed response stops the run.

Needs Debian's wrk, kamailio, kamailio-presence-modules and kamailio-sqlite-modules.
"""

import http.client
import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from harness import Laptop, Row, medians, require

CONNECTIONS = 8
RUNS, SECONDS = 7, 2
USER = "sip:commander@fire.example.org"
PROFILE = "users/commander-mcptt.xml"
SELECTOR = "/~~/mcptt-user-profile/Common/UserAlias"
KAMAILIO_TABLES = Path("/usr/share/kamailio/db_sqlite")

KAMAILIO_CONFIGURATION = """#!KAMAILIO
debug=0
listen=tcp:127.0.0.1:{port}
auto_aliases=no
dns=no
rev_dns=no
children=1
tcp_children={workers}
tcp_accept_no_cl=yes
tcp_rd_buf_size=65536

loadmodule "db_sqlite.so"
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "xhttp.so"
loadmodule "xcap_server.so"

modparam("xcap_server", "db_url", "sqlite:///{database}")
modparam("xcap_server", "xcap_root", "/xcap/")
modparam("xcap_server", "buf_size", 65536)

request_route {{
    exit;
}}

event_route[xhttp:request] {{
    if ($rm == "PUT") {{
        xcaps_put("{user}", "$hu", "$rb");
    }} else {{
        xcaps_get("{user}", "$hu");
    }}
}}
"""

# A GET must give the file's bytes; as GET-NEW, each has a query that no cache has seen. A PUT sends
# them with a new number in the profile's name, and must be answered with a new ETag.
WRK_SCRIPT = """
local threads, etags, text, before, after = {}, {}
sent, wrong = 0, 0

function setup(thread) table.insert(threads, thread) end

function init(args)
  text = assert(io.open(args[2], "rb")):read("*a")
  if args[1] == "PUT" then
    before, after = text:match("^(.-)(</Name>.*)$")
    request = function()
      sent = sent + 1
      return wrk.format("PUT", nil, nil, before .. " #" .. sent .. after)
    end
  elseif args[1] == "GET-NEW" then
    local path = wrk.path .. "?" .. os.time() .. "-"
    request = function()
      sent = sent + 1
      return wrk.format("GET", path .. sent)
    end
  end
end

function response(status, headers, body)
  local right = body == text
  if before then
    local etag = ""
    for name, value in pairs(headers) do
      if name:lower() == "etag" then etag = value end
    end
    right = etag ~= "" and not etags[etag]
    etags[etag] = true
  end
  if status ~= 200 or not right then wrong = wrong + 1 end
end

function done(summary)
  local e = summary.errors
  print(string.format('{"requests": %d, "microseconds": %d, "failed": %d}', summary.requests,
    summary.duration, threads[1]:get("wrong") + e.connect + e.read + e.write + e.timeout))
end
"""


@dataclass(frozen=True)
class Server:
    """Where a running server keeps the profile, and the headers that read and write it."""

    name: str
    port: int
    path: str
    reading: dict[str, str]
    writing: dict[str, str]

    def send(self, method: str, path: str, body: bytes | None = None) -> bytes:
        headers = self.writing if body else self.reading
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as link:
            link.request(method, path, body, headers)
            response = link.getresponse()
            require(response.status in (200, 201), f"{self.name}: {method} gave {response.status}")
            return response.read()


@contextmanager
def running(command: list[str], log: Path, port: int) -> Iterator[None]:
    """Runs a server until the block ends, which begins once it takes connections."""
    with log.open("wb") as out:
        process = subprocess.Popen(command, stdout=out, stderr=out, start_new_session=True)
    try:
        deadline = time.monotonic() + 60
        while not listens(port):
            alive = process.poll() is None and time.monotonic() < deadline
            require(alive, f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield
    finally:
        # Kamailio's workers are in its process group.
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def mcprov(laptop: Laptop) -> Iterator[Server]:
    """Reads with the user's token, and writes with the administrator's."""
    token = laptop.json("token", "create", "--user", USER)["token"]
    port = free_port()
    command = laptop.command("serve", "--listen", f"127.0.0.1:{port}")
    with running(command, laptop.folder / "serve.log", port):
        admin = (laptop.folder / "data/admin-token").read_text().strip()
        yield Server(
            "mcprov",
            port,
            f"/xcap/org.3gpp.mcptt.user-profile/users/{USER}/mcptt-user-profile-1.xml",
            {"Authorization": f"Bearer {token}"},
            {
                "Authorization": f"Bearer {admin}",
                "Content-Type": "application/vnd.3gpp.mcptt-user-profile+xml",
            },
        )


@contextmanager
def kamailio(scratch: Path, workers: int, profile: bytes) -> Iterator[Server]:
    """It knows no MC application usage and checks no schema, so the profile goes in as a list."""
    folder = Path(tempfile.mkdtemp(dir=scratch, prefix="kamailio-"))
    database, configuration, port = folder / "xcap.db", folder / "kamailio.cfg", free_port()
    with closing(sqlite3.connect(database)) as tables:
        tables.execute("PRAGMA journal_mode = WAL")
        for script in ("standard-create.sql", "presence-create.sql"):
            tables.executescript((KAMAILIO_TABLES / script).read_text())
    configuration.write_text(
        KAMAILIO_CONFIGURATION.format(port=port, workers=workers, database=database, user=USER)
    )
    command = ["/usr/sbin/kamailio", "-DD", "-E", "-f", str(configuration), "-Y", str(folder)]
    with running(command, folder / "kamailio.log", port):
        path = f"/xcap/resource-lists/users/{USER}/index"
        writing = {"Content-Type": "application/resource-lists+xml"}
        server = Server("kamailio", port, path, {}, writing)
        server.send("PUT", path, profile)
        yield server


@dataclass(frozen=True)
class Load:
    """One kind of request to one server. `body` is what a GET must give, or what a PUT varies."""

    server: Server
    mode: Literal["GET", "GET-NEW", "PUT"]
    body: bytes
    selector: str = ""

    def rate(self, scratch: Path) -> float:
        """Requests a second under wrk."""
        server, script, file = self.server, scratch / "check.lua", scratch / "body.xml"
        script.write_text(WRK_SCRIPT)
        file.write_bytes(self.body)
        command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{SECONDS}s", "--timeout=60s"]
        for name, value in (server.writing if self.mode == "PUT" else server.reading).items():
            command += ["-H", f"{name}: {value}"]
        url = f"http://127.0.0.1:{server.port}{server.path}{self.selector}"
        command += [f"-s{script}", url, "--", self.mode, str(file)]
        printed = subprocess.run(command, capture_output=True, check=True, text=True).stdout
        result = json.loads(printed.splitlines()[-1])
        clean = result["requests"] > 0 and result["failed"] == 0
        require(clean, f"{server.name}: {self.mode} {url}: {result}")
        return float(result["requests"] * 1e6 / result["microseconds"])


def measure(binary: Path, scratch: Path) -> Iterator[Row]:
    def compare(work: str, ours: Load, theirs: Load, at_least: float | None) -> Row:
        our, their = medians(RUNS, lambda: ours.rate(scratch), lambda: theirs.rate(scratch))
        detail = f"{our:,.0f} a second; Kamailio {their:,.0f}"
        return Row(f"XCAP {work}", detail, our / their, "×", at_least=at_least)

    laptop = Laptop(binary, scratch / "xcap")
    profile = laptop.example(PROFILE).encode()
    start, end = profile.index(b"<UserAlias>"), profile.index(b"</UserAlias>")
    element = profile[start:end] + b"</UserAlias>"
    with mcprov(laptop) as ours:
        with kamailio(scratch, 2, profile) as peer:
            whole = Load(peer, "GET", profile)
            yield compare("GET of a document", Load(ours, "GET", profile), whole, 3)
            parts = Load(ours, "GET", element, SELECTOR), Load(peer, "GET", element, SELECTOR)
            yield compare("GET of an element", *parts, 3)
            yield compare("GET that misses the cache", Load(ours, "GET-NEW", profile), whole, None)
        with kamailio(scratch, 1, profile) as peer:
            puts = Load(ours, "PUT", profile), Load(peer, "PUT", profile)
            yield compare("PUT, validated and durable", *puts, 1)
            for server in (ours, peer):
                kept = server.send("GET", server.path)
                put = re.subn(rb" #\d+</Name>", b"</Name>", kept) == (profile, 1)
                require(put, f"{server.name} does not hold a body that was put")
