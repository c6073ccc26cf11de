"""The default signal chain in NumPy and SciPy, in float32.

It takes all channels and the whole recording at once, which a live program could not.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal
from workload import RATE, SECONDS

BASE_RATE = 25781.25
UP, DOWN = 33, 64
FACTOR = 5
WINDOW = 8192
CYCLES = np.arange(6, round(SECONDS / 0.3))  # those with full windows


def lowpass(flat, stopped, rate):
    """With the attenuation that vibmon designs for."""
    length, beta = signal.kaiserord(97, (stopped - flat) / (rate / 2))
    taps = signal.firwin(length | 1, (flat + stopped) / 2, window=("kaiser", beta), fs=rate)
    return taps.astype(np.float32)


def analytic_highpass(corner):
    """A low-pass, moved up until it spans the corner to just below half the rate."""
    half = (BASE_RATE / 2 - corner / 4 - corner) / 2
    taps = lowpass(half - corner / 4, half + corner / 4, BASE_RATE)
    times = (np.arange(len(taps)) - len(taps) // 2) / BASE_RATE
    return (2 * taps * np.exp(2j * np.pi * (corner + half) * times)).astype(np.complex64)


WIDEBAND_TAPS = lowpass(10000, BASE_RATE / 2, RATE * UP)
DECIMATOR_TAPS = lowpass(2000, BASE_RATE / FACTOR / 2, BASE_RATE)
ANALYTIC_TAPS = analytic_highpass(1000)

HANN = (signal.get_window("hann", WINDOW) * 4 / WINDOW).astype(np.float32)
FREQUENCIES = fft.rfftfreq(WINDOW, FACTOR / BASE_RATE)


def weights(high, velocity):
    """Of the squared lines, in the square of the RMS from 10 Hz up."""
    distance = np.maximum(10 - FREQUENCIES, FREQUENCIES - high)
    scale = 9806.65 / (2 * np.pi * np.maximum(FREQUENCIES, 1)) if velocity else 1
    return np.clip(1 - distance / FREQUENCIES[1], 0, 1) * scale**2 / 3


WEIGHTS = np.float32([weights(2000, False), weights(2000, True), weights(1000, True)]).T


def convolve(rows, taps):
    return signal.oaconvolve(rows, taps[None], mode="same", axes=1)


def filter_signals(samples):
    """Raw, high frequency and envelope. The FFT decimates faster than resample_poly() does."""
    wideband = signal.resample_poly(samples, UP, DOWN, axis=1, window=WIDEBAND_TAPS)
    analytic = convolve(wideband, ANALYTIC_TAPS)
    raw = convolve(wideband, DECIMATOR_TAPS)[:, ::FACTOR]
    envelope = convolve(np.abs(analytic), DECIMATOR_TAPS)[:, ::FACTOR]
    return raw, analytic.real, envelope


def windows_of(rows, rate):
    ends = np.ceil(np.round(CYCLES * 0.3 * rate, 6)).astype(int)
    windows = sliding_window_view(rows, WINDOW, axis=1)[:, ends - WINDOW]
    windows -= windows.mean(axis=2, keepdims=True)
    return windows


def mean_product(first, second):
    return np.einsum("ijk,ijk->ij", first, second) / WINDOW


def levels(windows, name):
    rms = np.sqrt(mean_product(windows, windows))
    peak = np.maximum(windows.max(axis=2), -windows.min(axis=2))
    return {f"rms_{name}": rms, f"peak_{name}": peak, f"crest_factor_{name}": peak / rms}


def ranges(windows):
    lines = fft.rfft(windows * HANN, overwrite_x=True)
    return np.moveaxis(np.sqrt((lines.real**2 + lines.imag**2) @ WEIGHTS), 2, 0)


def evaluate(raw, high_frequency, envelope):
    """Each point's values, by channel and cycle."""
    raw = windows_of(raw, BASE_RATE / FACTOR)
    envelope = windows_of(envelope, BASE_RATE / FACTOR)
    values = levels(raw, "raw") | levels(windows_of(high_frequency, BASE_RATE), "high_frequency")
    squares = raw * raw
    values["skewness_raw"] = mean_product(squares, raw) / values["rms_raw"] ** 3
    values["kurtosis_raw"] = mean_product(squares, squares) / values["rms_raw"] ** 4 - 3
    values["rms_acc_raw"], values["rms_vel_raw"], values["iso10816"] = ranges(raw)
    values["rms_acc_envelope"], values["rms_vel_envelope"], _ = ranges(envelope)
    return values
