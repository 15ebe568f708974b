"""The memory of a server that has nothing to do."""

import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from harness import Laptop, Row, require


def measure(binary: Path, scratch: Path) -> Iterator[Row]:
    listeners = [f"--{name}=127.0.0.1:0" for name in ("listen", "device-listen", "sip-listen")]
    command = Laptop(binary, scratch / "idle").command("serve", *listeners)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        time.sleep(5)
        require(server.poll() is None, "the server did not start")
        status = Path(f"/proc/{server.pid}/status").read_text()
        server.kill()
    kibibytes = int(re.findall(r"VmRSS:\s*(\d+)", status)[0])
    yield Row("Idle server", "all three listeners on", kibibytes * 1024 / 1e6, "MB", at_most=25)
