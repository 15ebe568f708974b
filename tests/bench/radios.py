"""Writing the example's fullest user to simulated radios on ptys.

Bytes and round trips are counted by the simulator, AT commands and OBEX framing included.
"""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp

from harness import Laptop, Row, medians, require

USER = "sip:commander@fire.example.org"
FIRST_IMEI = 35209900176000
BAUD = 115_200
BITS_PER_BYTE = 10
MANY = 64
RUNS = 3


@dataclass(frozen=True)
class Radios:
    ports: list[str]
    folder: Path

    def count(self, *counters: str) -> int:
        """Of the first radio, since it was plugged in."""
        counts = json.loads((self.folder / str(FIRST_IMEI) / "counters.json").read_text())
        return sum(int(counts[counter]) for counter in counters)

    def bytes(self) -> int:
        return self.count("bytes_sent", "bytes_received")


@contextmanager
def plugged(
    laptop: Laptop, *switches: str, number: int = 1, imei: int = FIRST_IMEI
) -> Iterator[Radios]:
    folder = Path(mkdtemp(dir=laptop.folder))
    which = ["--imei", str(imei), "--count", str(number), "--folder", str(folder)]
    command = laptop.command("sim", "--json", *which, *switches)
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout
            yield Radios(
                [json.loads(process.stdout.readline())["port"] for _ in range(number)], folder
            )
        finally:
            process.kill()


def provision(laptop: Laptop, radios: Radios, *flags: str) -> float:
    """The seconds of the whole process, which exits 0 only after reading every value back."""
    return laptop.run("provision", "--user", USER, "--port", radios.ports[0], *flags).seconds


def measure(binary: Path, scratch: Path) -> Iterator[Row]:
    def new() -> Laptop:
        """Each has yet to learn what the model can do."""
        return Laptop(binary, Path(mkdtemp(dir=scratch)) / "laptop")

    yield first_write([new() for _ in range(RUNS)])
    baseline = wire_bytes(new(), ["--xml"], ["--profile", "plain"])
    yield fewer_bytes("with TNDS", wire_bytes(new(), [], []), baseline, 1 / 8)
    yield fewer_bytes("without TNDS", wire_bytes(new(), ["--no-tnds"], []), baseline, 1 / 3)
    bare = wire_bytes(new(), ["--no-tnds", "--no-struct-data"], [])
    yield fewer_bytes("without TNDS or StructData", bare, baseline, 1 / 3)
    yield from one_setting(new())
    one, many = medians(RUNS, lambda: batch(new(), 1), lambda: batch(new(), MANY))
    detail = f"{many:.2f} s; one radio {one:.2f} s"
    yield Row(f"{MANY} radios at once", detail, many / one, "×", at_most=1.25)


def first_write(laptops: list[Laptop]) -> Row:
    runs = []
    for laptop in laptops:
        with plugged(laptop, "--baud", str(BAUD)) as radio:
            runs.append((provision(laptop, radio), radio.bytes()))
    seconds, size = sorted(runs)[len(runs) // 2]
    line = size * BITS_PER_BYTE / BAUD
    detail = f"{seconds:.2f} s; its {size:,} bytes need {line:.2f} s"
    return Row("First write with read-back", detail, seconds / line, "×", at_most=1.15)


def wire_bytes(laptop: Laptop, switches: list[str], flags: list[str]) -> int:
    with plugged(laptop, *switches) as radio:
        provision(laptop, radio, *flags)
        return radio.bytes()


def fewer_bytes(radio: str, size: int, baseline: int, share: float) -> Row:
    detail = f"{size:,} bytes; plain XML {baseline:,}"
    return Row(f"Bytes on the wire, {radio}", detail, size / baseline, "×", at_most=share)


def one_setting(laptop: Laptop) -> Iterator[Row]:
    name = "users/commander-mcptt.xml"
    edited = laptop.example(name).replace(">Fireground 1<", ">Fireground One<", 1)
    (laptop.folder / "example" / name).write_text(edited)
    with plugged(laptop) as radio:
        provision(laptop, radio)
        values, trips = radio.count("values_written"), radio.count("round_trips")
        laptop.run("import", "example")
        provision(laptop, radio)
        values, trips = radio.count("values_written") - values, radio.count("round_trips") - trips
    require(values > 0, "the edit changed nothing")
    yield Row("One changed setting", "values written", values, "", at_most=1)
    yield Row("One changed setting", "DM round trips", trips, "", at_most=5)


def batch(laptop: Laptop, number: int) -> float:
    rows = "".join(f"{FIRST_IMEI + place},{USER}\n" for place in range(number))
    (laptop.folder / "roster.csv").write_text(f"IMEI,User\n{rows}")
    laptop.run("assign", "roster.csv")
    with plugged(laptop, "--baud", str(BAUD), number=number) as radios:
        seconds = laptop.run(
            "--json", "batch", *(f"--port={port}" for port in radios.ports)
        ).seconds
    statuses = [job["status"] for job in laptop.printed()["jobs"]]
    require(statuses == ["verified"] * number, f"batch gave {statuses}")
    return seconds
