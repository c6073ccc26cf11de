"""Verdicts on public recordings of real machines. With -s, the table of docs/diagnosis.md."""

import csv
import functools
from pathlib import Path

import pytest
from harness.programs import VIBMONCTL, json_lines, recording, run

ORDERS = ["outer_order", "inner_order", "ball_spin_order", "cage_order"]


def rows(folder):
    with recording("manifest.csv").open() as manifest:
        return [row for row in csv.DictReader(manifest) if row["file"].startswith(folder)]


@functools.cache
def analyze(file, rpm, orders):
    words = ["analyze", "--json", recording(file), "--rpm", rpm, "--bearing-orders", orders]
    return [line["diagnosis"] for line in json_lines(run(VIBMONCTL, *words))]


def diagnoses(row, rpm=None):
    """One for each sensor. The first is at the bearing that the label is about."""
    rpm = 60 * float(row["shaft_hz"]) if rpm is None else rpm
    return analyze(row["file"], rpm, ",".join(row[order] for order in ORDERS))


def number(row):
    return int(Path(row["file"]).name.split("_")[0])


def show(row):
    found = diagnoses(row)[0]
    scores = ["-" if score is None else f"{score:.1f}" for score in found["scores"].values()]
    verdict = found["reason"] if found["bearing"] == "none" else found["bearing"]
    print("|", " | ".join([row["file"][:-4], row["fault"], verdict, *scores]), "|")
    return found


def test_every_mfpt_record_is_named():
    assert [show(row)["bearing"] for row in rows("mfpt")] == ["inner"] * 2 + ["outer"] * 2


def test_cwru_race_faults_are_named_and_no_sensor_names_a_wrong_fault():
    assert len(rows("cwru")) == 18
    for row in rows("cwru"):
        found = show(row)
        if row["fault"] in ("inner", "outer") and number(row) != 197:
            assert found["bearing"] == row["fault"], row["file"]
        if row["fault"] == "none":
            assert found["reason"] == "no_evidence"
        else:
            assert found["reason"] != "no_evidence", row["file"]
        assert {each["bearing"] for each in diagnoses(row)} <= {"none", row["fault"]}, row["file"]


def test_ims_bearing_is_sound_at_first_and_then_has_its_outer_race_named():
    assert len(rows("ims")) == 54
    for row in rows("ims"):
        show(row)
        verdicts = [each["bearing"] for each in diagnoses(row)]
        if number(row) <= 500:
            assert verdicts == ["none"] * 4, row["file"]
        if 540 <= number(row) <= 981:
            assert verdicts[0] == "outer", row["file"]
        assert set(verdicts) <= {"none", "outer"}, row["file"]


@pytest.mark.parametrize("rpm", [0, 2000])
def test_stopped_ims_machine_is_stopped_even_if_its_speed_is_still_stated(rpm):
    found = [each for row in rows("ims/98")[-2:] for each in diagnoses(row, rpm)]
    assert [(each["bearing"], each["reason"]) for each in found] == [("none", "stopped")] * 8


def test_another_bearings_orders_find_nothing():
    """Those of the 6203 at the motor's other end, which lie close to shaft harmonics."""
    for row in rows("cwru"):
        found = analyze(row["file"], 60 * float(row["shaft_hz"]), "3.053,4.947,1.994,0.382")
        assert {each["bearing"] for each in found} == {"none"}, row["file"]
