"""The running server: XCAP beside Kamailio, and its memory when idle."""

import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import xcap
from harness import Laptop, Row

SECONDS = 10


def measure(binary: Path, scratch: Path) -> Iterator[Row]:
    rates = xcap.measure(binary, scratch, SECONDS)
    for key, work, least in [
        ("get_document", "XCAP GET of a document", 3),
        ("get_element", "XCAP GET of an element", 3),
        ("put", "XCAP PUT, validated and durable", 1),
    ]:
        ours, theirs = rates[f"mcprov_{key}"], rates[f"kamailio_{key}"]
        detail = f"{ours:,.0f} a second; Kamailio {theirs:,.0f}"
        yield Row(work, detail, ours / theirs, "×", at_least=least)
    yield idle(Laptop(binary, scratch / "idle"))


def idle(laptop: Laptop) -> Row:
    listeners = [f"--{name}=127.0.0.1:0" for name in ("listen", "device-listen", "sip-listen")]
    command = laptop.command("serve", *listeners)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        time.sleep(5)
        status = Path(f"/proc/{server.pid}/status").read_text()
        server.kill()
    kibibytes = int(re.findall(r"VmRSS:\s*(\d+)", status)[0])
    return Row("Idle server", "all three listeners on", kibibytes * 1024 / 1e6, "MB", at_most=25)
