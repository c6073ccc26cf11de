"""Checks ring.pml with Spin, with the memory orders that the C source has, and with weaker ones."""

import re
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
SOURCES = [HERE.parents[1] / "lib/segment" / name for name in ("ring.h", "freshness.h")]

# What the model stands for: every atomic operation of the sources in their order, by its macro.
OPERATIONS = {
    "READ_NEWEST": "ring_newest: load &ring->head->newest",
    "WRITE_BEGIN_LOCK": "ring_write_begin: store &slot->lock, 2 * number - 1",
    "WRITE_BEGIN_FENCE": "ring_write_begin: thread_fence",
    "WRITE_WORD": "slot_write: store &words[i], word",
    "WRITE_END_LOCK": "ring_write_end: store &ring_slot(ring, number)->lock, 2 * number",
    "WRITE_END_NEWEST": "ring_write_end: store &ring->head->newest, number",
    "READ_BEGIN_LOCK": "ring_read_begin: load &slot->lock",
    "READ_WORD": "slot_read: load &words[i]",
    "READ_END_FENCE": "ring_read_end: thread_fence",
    "READ_END_LOCK": "ring_read_end: load &slot->lock",
    "WRITE_DEADLINE": "ring_set_fresh_until: store &ring->head->fresh_until, ticks",
    "READ_DEADLINE": "ring_is_fresh: load &ring->head->fresh_until",
}

# What goes wrong when one of them is relaxed. A relaxed fence is no fence.
PROTECTS_FROM = {
    "WRITE_BEGIN_FENCE": "is_torn",
    "READ_END_FENCE": "is_torn",
    "WRITE_END_LOCK": "is_torn",
    "READ_BEGIN_LOCK": "is_torn",
    "WRITE_END_NEWEST": "failed_unlapped",
    "READ_NEWEST": "failed_unlapped",
    "WRITE_DEADLINE": "is_older_than_vouched_for",
    "READ_DEADLINE": "is_older_than_vouched_for",
}


def operations_in_source():
    """Pairs of an operation and its memory order."""
    code = "".join(source.read_text() for source in SOURCES)
    found = []
    for function, body in re.findall(r"^static inline [^(]*?(\w+)\((.*?)^}", code, re.M | re.S):
        calls = re.findall(r"atomic_(\w+?)(?:_explicit)?\(([^;]*?)memory_order_(\w+)", body)
        for kind, arguments, order in calls:
            found.append((" ".join(f"{function}: {kind} {arguments}".split()).rstrip(","), order))
    assert len(found) == len(re.findall(r"\batomic_\w+\(", code)), "one has no memory order"
    return found


@pytest.fixture
def orders():
    found = operations_in_source()
    operations = [operation for operation, _ in found]
    assert operations == list(OPERATIONS.values()), "change ring.pml along with the source"
    return {macro: order for macro, (_, order) in zip(OPERATIONS, found)}


def violation(orders, folder):
    """The name of the first promise that is broken, or None after a full search."""
    macros = [f"-D{macro}={order}" for macro, order in orders.items()]
    for command in (
        ["spin", *macros, "-a", HERE / "ring.pml"],
        ["gcc", "-w", "-DSAFETY", "-o", "pan", "pan.c"],
        ["./pan", "-w18"],
    ):
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout + result.stderr
    print(result.stdout)
    if broken := re.search(r"assertion violated\W+(\w+)", result.stdout):
        return broken[1]
    assert "errors: 0" in result.stdout
    assert not re.search("too small|not completed", result.stdout)
    assert re.search(r"unreached in init\s+\(0 of", result.stdout)
    return None


def test_the_orders_in_the_source_are_enough(orders, tmp_path):
    assert violation(orders, tmp_path) is None


def test_every_order_in_the_source_has_a_reason(orders):
    assert {macro for macro, order in orders.items() if order != "relaxed"} == set(PROTECTS_FROM)


@pytest.mark.parametrize("macro", PROTECTS_FROM)
def test_the_check_fails_without(macro, orders, tmp_path):
    assert violation(orders | {macro: "relaxed"}, tmp_path) == PROTECTS_FROM[macro]
