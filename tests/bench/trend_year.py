"""How long a year's trend of one point takes, from a full file of 1000 points.

    PYTHONPATH=tests python3 tests/bench/trend_year.py

It needs 512 MiB in $TMPDIR, which should be on the disk in question.
"""

import json
import os
import sqlite3
import statistics
import time
from contextlib import closing

from harness.gateway import Gateway

POINTS = 1000
FULL_BYTES = 512 * 2**20 * 31 // 32
YEAR_S = 365 * 86400
STEPS_S = [10, 120, 1800, 14400, 86400]
RUNS = 15

FILL = """
    INSERT INTO trends SELECT :bucket, id, 0.9 + random() / 1e20, 2.1 + random() / 1e20,
    :count * (1.5 + random() / 1e20), :count, 0, 0 FROM series ORDER BY id
"""


def size_of(database):
    sql = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    return database.execute(sql).fetchone()[0]


def fill(database, now_s):
    """Leaves what thinning leaves after a year: as many buckets in each tier that has that many."""
    database.execute("PRAGMA journal_mode = OFF")
    names = [(f"channel{i // 25}.point{i % 25}",) for i in range(POINTS)]
    database.executemany("INSERT INTO series VALUES (NULL, ?, 'g', 0)", names)
    age = 0
    while size_of(database) < FULL_BYTES:
        for step_s in (step_s for step_s in STEPS_S if age * step_s <= YEAR_S):
            time_s = (now_s // step_s - age) * step_s
            bucket = database.execute("INSERT INTO buckets VALUES (NULL, ?, ?)", (step_s, time_s))
            database.execute(FILL, {"bucket": bucket.lastrowid, "count": step_s * 10 // 3})
        age += 1
    tiers = "SELECT step, count(*), min(time) FROM buckets GROUP BY step"
    database.execute(f"INSERT INTO tiers {tiers}")
    database.commit()
    for step_s, count, _ in database.execute(tiers):
        print(f"rows of {step_s} s reach back {count * step_s / 86400:.1f} days")
    print(f"{size_of(database) / 2**20:.0f} MiB")


def forget(path):
    with path.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def measure_ms(gateway, run, now_s):
    """Each run asks for a point that lies in other pages."""
    path = f"/api/v1/trends/channel{run * 7 % 40}.point3?from={now_s - YEAR_S}&to={now_s}"
    began = time.perf_counter()
    text = gateway.text(path)
    took_ms = 1000 * (time.perf_counter() - began)
    assert len(json.loads(text)["rows"]) >= 365
    return took_ms


def main():
    now_s = int(time.time())
    with Gateway("bench") as gateway:
        gateway.stop()
        with closing(sqlite3.connect(gateway.trends)) as database:
            fill(database, now_s)
        gateway.start()
        times_ms = {"from the disk": [], "from the cache": []}
        for run in range(RUNS):
            forget(gateway.trends)
            for list_ms in times_ms.values():
                list_ms.append(measure_ms(gateway, run, now_s))
        for title, list_ms in times_ms.items():
            print(
                f"{title}: median {statistics.median(list_ms):.0f} ms, most {max(list_ms):.0f} ms"
            )


if __name__ == "__main__":
    main()
