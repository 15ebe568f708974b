"""`check` beside `xmllint --schema`, which is given our exported schema and all files at once."""

from collections.abc import Iterator
from pathlib import Path

from harness import Laptop, Row, cost, medians, require

PROFILES = 3_000
RUNS = 7


def measure(binary: Path, scratch: Path) -> Iterator[Row]:
    laptop = Laptop(binary, scratch / "check")
    profile = laptop.example("users/commander-mcptt.xml")
    (laptop.folder / "profiles").mkdir()
    files = [f"profiles/user{number}.xml" for number in range(PROFILES)]
    for number, file in enumerate(files):
        (laptop.folder / file).write_text(profile.replace("commander@", f"user{number}@"))
    laptop.run("describe", "mcptt-user-profile", "--format", "xsd", "--output", "schemas")
    xmllint = [
        "xmllint",
        "--nonet",
        "--noout",
        "--schema",
        "schemas/mcptt-user-profile.xsd",
        *files,
    ]
    require(laptop.json("check", "profiles")["documents"] == PROFILES, "not all were checked")

    pinned = ["taskset", "-c", "0", *laptop.command("check", "profiles")]
    ours, on_one_core, theirs = medians(
        RUNS,
        lambda: laptop.run("check", "profiles").seconds,
        lambda: cost(pinned, laptop.folder, laptop.output).seconds,
        lambda: cost(xmllint, laptop.folder, laptop.output).seconds,
    )
    work = f"`check`, {PROFILES:,} profiles of {len(profile) / 1000:.0f} KB"
    detail = f"{ours:.2f} s ({on_one_core:.2f} s on one core); xmllint {theirs:.2f} s"
    yield Row(work, detail, theirs / ours, "× as fast", at_least=2)
