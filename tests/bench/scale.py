"""Stores with many users, radios and ranges.

Each user has a copy of Engine 2's profile and one radio. One radio is really provisioned; the
others get copies of its job, written straight into the database.
"""

import hashlib
import json
import os
import re
import shutil
import sqlite3
import statistics
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from harness import Cost, Laptop, Row, medians, require
from radios import plugged

SMALL, LARGE = 10_000, 100_000
RUNS = 3
MASTERS, RANGES_EACH, RANGE_WIDTH = 100, 100, 100
RANGE = "<SNR-range><Low-SNR>{:06}</Low-SNR><High-SNR>{:06}</High-SNR></SNR-range>"
RANGES_TAC = "35300000"
# Like the example's radio of Engine 2, these match a master by their TAC alone.
FIRST_IMEI = 35209900200000
TEMPLATE = "sip:engine2@fire.example.org"
# Linear growth, with room for indexes that deepen and caches that overflow.
MOST_GROWTH = 1.3 * LARGE / SMALL


def user(number: int) -> str:
    return f"sip:user{number}@fire.example.org"


def measure(binary: Path, scratch: Path) -> Iterator[Row]:
    costs: dict[str, list[tuple[Cost, Cost]]] = {}
    folder = scratch / "fleets"
    for _run in range(RUNS):
        shutil.rmtree(folder, ignore_errors=True)
        little, laptop = Laptop(binary, folder / "small"), Laptop(binary, folder / "large")
        # Step by step in turn, so that both sizes meet the machine in the same state.
        for (work, few), (_, many) in zip(fleet(little, SMALL), fleet(laptop, LARGE), strict=True):
            costs.setdefault(work, []).append((few, many))
    for work, runs in costs.items():
        small = statistics.median(few.seconds for few, _ in runs)
        large = statistics.median(many.seconds for _, many in runs)
        detail = f"{small:.2f} s at {SMALL:,}; {large:.2f} s at {LARGE:,}"
        yield Row(work, detail, large / small, "×", at_most=MOST_GROWTH)
    most, hungriest = max((many.megabytes, work) for work in costs for _, many in costs[work])
    detail = f"the most at {LARGE:,}, by {hungriest}"
    yield Row("Memory of all those", detail, most, "MB", at_most=256)
    yield resolve(laptop, Laptop(binary, scratch / "example"))


def fleet(laptop: Laptop, users: int) -> Iterator[tuple[str, Cost]]:
    def settled(*args: str) -> Cost:
        """What earlier steps left for the disk to write is not this one's cost."""
        os.sync()
        return laptop.run(*args)

    def status(state: str) -> Cost:
        cost = settled("--json", "status")
        with laptop.output.open("rb") as output:
            output.seek(-1000, os.SEEK_END)
            require(f'"{state}":{users},'.encode() in output.read(), f"not all are {state}")
        return cost

    profile = laptop.example("users/engine2-mcptt.xml")
    (laptop.folder / "users").mkdir()
    with (laptop.folder / "roster.csv").open("w") as roster:
        roster.write("IMEI,User\n")
        for number in range(users):
            text = profile.replace(TEMPLATE, user(number))
            (laptop.folder / f"users/user{number}.xml").write_text(text)
            roster.write(f"{FIRST_IMEI + number},{user(number)}\n")
    yield "`import`", settled("import", "users")
    yield "`assign`", settled("assign", "roster.csv")
    copy_job(laptop, profile, users)
    yield "`status`, all up to date", status("up-to-date")
    for form in ("csv", "xlsx", "json", "html"):
        yield f"`report`, {form}", settled("report", "--output", f"report.{form}")
    master = "masters/mcptt-handhelds.xml"
    edited = laptop.example(master).replace("N10>1<", "N10>2<")
    (laptop.folder / "example" / master).write_text(edited)
    laptop.run("import", f"example/{master}")
    yield "`status`, all out of date", status("out-of-date")


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def copy_job(laptop: Laptop, profile: str, users: int) -> None:
    with plugged(laptop, imei=FIRST_IMEI) as radio:
        laptop.run("provision", "--user", user(0), "--port", radio.ports[0])
    with closing(sqlite3.connect(laptop.folder / "data/mcprov.db")) as db, db:
        db.row_factory = sqlite3.Row
        job = dict(db.execute("SELECT * FROM jobs").fetchone())
        sources = json.loads(job["sources"])
        own = next(source for source in sources if source["source"] == "user0.xml")

        def plan_digest(who: str) -> str:
            """As `Selection::digest` makes it."""

            def line(source: dict[str, str]) -> str:
                default = "sip:default@fire.example.org" if "instance" in source else ""
                subject = who if source is own or source["kind"] == "group" else default
                return f"{source['kind']} {source['digest']} {subject}"

            return sha256("\n".join(sorted(map(line, sources))))

        require(plan_digest(user(0)) == job["plan_digest"], "plan digests are made otherwise now")
        insert = f"INSERT INTO jobs VALUES ({', '.join(':' + column for column in job)})"
        for number in range(1, users):
            who, imei = user(number), str(FIRST_IMEI + number)
            own["source"], own["instance"] = f"user{number}.xml", f"P1-{sha256(who)[:10]}"
            own["digest"] = sha256(profile.replace(TEMPLATE, who))
            job |= {"id": None, "uid": sha256(imei)[:32], "user": who, "users": json.dumps([who])}
            job |= {"device": imei, "instance_id": f"urn:gsma:imei:{imei[:8]}-{imei[8:]}-0"}
            job |= {"plan_digest": plan_digest(who), "sources": json.dumps(sources)}
            db.execute(insert, job)


def resolve(large: Laptop, example: Laptop) -> Row:
    template = large.example("masters/mcptt-command.xml").replace("35209900", RANGES_TAC)
    (large.folder / "ranges").mkdir()
    for master in range(MASTERS):
        lows = ((place * MASTERS + master) * RANGE_WIDTH for place in range(RANGES_EACH))
        ranges = "".join(RANGE.format(low, low + RANGE_WIDTH - 1) for low in lows)
        text = re.sub("<SNR-range>.*</SNR-range>", ranges, template, flags=re.DOTALL)
        (large.folder / f"ranges/range{master}.xml").write_text(text)
    large.run("import", "ranges")
    in_large = ("resolve", "--user", user(LARGE // 2), "--imei", f"{RANGES_TAC}987654")
    require(large.json(*in_large)["objects"][1]["source"] == "range76.xml", "the wrong master won")

    many, few = medians(
        101,
        lambda: large.run(*in_large).seconds,
        lambda: example.run("resolve", "--user", TEMPLATE, "--imei", "35209900176148").seconds,
    )
    work = f"`resolve`, {LARGE:,} users and {MASTERS * RANGES_EACH:,} ranges"
    detail = f"{many * 1000:.1f} ms; on the example {few * 1000:.1f} ms"
    return Row(work, detail, many / few, "×", at_most=2)
