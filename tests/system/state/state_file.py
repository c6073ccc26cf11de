"""A reader of the state file that follows docs/state-file.md, and a daemon that saves often."""

import struct
import zlib
from dataclasses import dataclass

HISTOGRAM = 2
PACE = 4
SAVE_INTERVAL_S = 0.1
POINT = "pump.rms_high_frequency"  # its window is the first to fill


def config(channels=("pump",), more="", save_interval=SAVE_INTERVAL_S):
    listed = ", ".join(f'{{ name = "{name}"; source = "rig"; }}' for name in channels)
    return f"""
        save_interval = {save_interval};
        sources = ( {{ name = "rig"; type = "simulator"; pace = {PACE}; }} );
        channels = ( {listed} );
        {more}
    """


def shown_seconds(daemon, point=POINT):
    return sum(daemon.json("histogram", point)[0]["seconds"])


@dataclass
class Saved:
    starts: int
    operating_s: float
    point_s: float  # in all bins of POINT


def records(content):
    at = 0
    while at < len(content):
        kind, key_size, value_size = struct.unpack_from("<HHI", content, at)
        key_end = at + 8 + key_size
        yield kind, content[at + 8 : key_end], content[key_end : key_end + value_size]
        at = key_end + value_size


def decode(data):
    assert struct.unpack_from("<8sI", data) == (b"VIBSTATE", 1)
    assert data[-4:] == struct.pack("<I", zlib.crc32(data[:-4]))
    content = zlib.decompress(data[24:-4])
    starts, with_source, without_source = struct.unpack_from("<Qdd", content)
    point_s = 0
    for kind, key, value in records(content[24:]):
        if kind == HISTOGRAM and key.startswith(POINT.encode() + b"\0"):
            point_s += sum(seconds for seconds, _ in struct.iter_unpack("<dQ", value[13:]))
    return Saved(starts, with_source + without_source, point_s)


def read(path):
    """None if there is no such file, as for a moment in every save."""
    try:
        return decode(path.read_bytes())
    except FileNotFoundError:
        return None
