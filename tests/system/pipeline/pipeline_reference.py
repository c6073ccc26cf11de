"""The definitions of docs/measurements.md in float64, by other means than the product's.

Each filter acts on the Fourier transform of the whole recording, with the edge of SciPy's Kaiser
design for 90 dB. The two differ a little between a pass band and a stop band.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from scipy.signal import firwin, kaiserord

BASE_RATE = Fraction(103125, 4)
WINDOW = 8192
MM_PER_S2_PER_G = 9806.65


@dataclass
class Settings:
    max_frequency: int = 2000
    envelope_max_frequency: int = 2000
    highpass: int = 1000
    min_frequency: float = 10
    envelope_min_frequency: float = 10
    iso_min_frequency: int = 10
    bands: list = field(default_factory=list)


def kaiser_edge(width=0.01):
    """Gains, and their places from -0.5 at the pass band's end to 0.5 at the stop band's start."""
    length, beta = kaiserord(90, width)
    gains = np.abs(np.fft.rfft(firwin(length, 0.5, window=("kaiser", beta)), 1 << 18))
    return (np.linspace(0, 1, len(gains)) - 0.5) / width, gains


EDGE = kaiser_edge()


def falling_edge(frequencies, flat, stopped):
    return np.interp((frequencies - (flat + stopped) / 2) / (stopped - flat), *EDGE)


def lowpass_gain(frequencies, maximum):
    return falling_edge(frequencies, maximum, 2.578125 * maximum / 2)


def filtered(samples, gain):
    lines = np.fft.rfft(samples)
    return np.fft.irfft(lines * gain(np.arange(len(lines)) * float(BASE_RATE) / len(samples)))


def wideband(samples, rate):
    step = Fraction(rate) / BASE_RATE
    periods = 2 * math.ceil((len(samples) + rate) / step.numerator / 2)
    lines = np.fft.rfft(samples - samples.mean(), periods * step.numerator)
    frequencies = np.arange(len(lines)) * rate / (periods * step.numerator)
    gain = lowpass_gain(frequencies, 10000)
    if rate < BASE_RATE:
        gain = np.minimum(gain, falling_edge(frequencies, 0.45 * rate, 0.5 * rate))
    return np.fft.irfft(lines * gain, periods * step.denominator) / float(step)


def analytic_highpass(samples, corner):
    frequencies = np.fft.fftfreq(len(samples), 1 / float(BASE_RATE))
    gain = 2 * (1 - falling_edge(frequencies, 0.75 * corner, 1.25 * corner))
    return np.fft.ifft(np.fft.fft(samples) * gain)


@dataclass
class Signal:
    samples: np.ndarray
    maximum: int

    @classmethod
    def lowpassed(cls, samples, maximum):
        if maximum < 10000:
            samples = filtered(samples, lambda frequencies: lowpass_gain(frequencies, maximum))
        return cls(samples[:: 10000 // maximum], maximum)

    @property
    def rate(self):
        return BASE_RATE * self.maximum / 10000

    def window(self, instant):
        """Shorter than a whole window near the start."""
        end = math.ceil(instant * self.rate)
        samples = self.samples[max(end - WINDOW, 0) : end]
        return samples - samples.mean()


class Spectrum:
    def __init__(self, signal, instant, minimum, velocity):
        samples = signal.window(instant)
        count = len(samples)
        hann = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(count) / count)
        self.spacing = float(signal.rate) / count
        self.lines = (2 * np.abs(np.fft.rfft(samples * hann)) / hann.sum())[1:]
        self.frequencies = self.spacing * np.arange(1, len(self.lines) + 1)
        if velocity:
            self.lines *= MM_PER_S2_PER_G / (2 * np.pi * self.frequencies)
        self.minimum = max(minimum, 3 * self.spacing)
        self.maximum = signal.maximum

    def rms(self, ranges=((0, math.inf),)):
        weights = np.zeros(len(self.lines))
        for low, high in ranges:
            low, high = max(low, self.minimum), min(high, self.maximum)
            if low <= high:
                distance = np.maximum(low - self.frequencies, self.frequencies - high)
                weights = np.maximum(weights, np.clip(1 - distance / self.spacing, 0, 1))
        return math.sqrt(np.sum(weights * self.lines**2) / 3)

    def band(self, band, shaft_hz):
        if quadrant := band.get("noise_quadrant"):
            low = max((quadrant - 1) * self.maximum / 4, self.minimum)
            inside = (self.frequencies >= low) & (self.frequencies <= quadrant * self.maximum / 4)
            return np.median(self.lines[inside])
        if "order" in band:
            centre, reach = band["order"] * shaft_hz, band["tolerance"]
        else:
            centre, reach = (band["to"] + band["from"]) / 2, (band["to"] - band["from"]) / 2
        multiples = range(1, int(self.maximum / centre) + 1) if band.get("harmonics") else [1]
        return self.rms([(k * centre - reach, k * centre + reach) for k in multiples])


def time_values(samples, suffix):
    rms, peak = math.sqrt(np.mean(samples**2)), np.max(np.abs(samples))
    spread = max(rms, 1e-3)
    values = {"rms": rms, "peak": peak, "crest_factor": peak / spread}
    if suffix == "raw":
        values["skewness"] = np.mean(samples**3) / spread**3
        values["kurtosis"] = np.mean(samples**4) / spread**4 - 3
    return {f"{name}_{suffix}": value for name, value in values.items()}


class Reference:
    def __init__(self, samples, rate, settings, shaft_hz=None):
        wide = wideband(np.asarray(samples, np.float64), rate)
        analytic = analytic_highpass(wide, settings.highpass)
        self.settings = settings
        self.shaft_hz = shaft_hz
        self.raw = Signal.lowpassed(wide, settings.max_frequency)
        self.iso = Signal.lowpassed(wide, 2000)
        self.high_frequency = Signal(analytic.real, 10000)
        self.envelope = Signal.lowpassed(np.abs(analytic), settings.envelope_max_frequency)

    def signal_of(self, point):
        name = {band["name"]: band["signal"] for band in self.settings.bands}.get(point, point)
        for ending in ("raw", "envelope", "high_frequency"):
            if name.endswith(ending):
                return getattr(self, ending)
        return self.iso

    def filled_at(self, point):
        return float(WINDOW / self.signal_of(point).rate)

    def values(self, time):
        """Every value but K(t)."""
        instant = Fraction(str(time))
        settings = self.settings
        spectra = {}
        for name, signal, minimum in (
            ("raw", self.raw, settings.min_frequency),
            ("envelope", self.envelope, settings.envelope_min_frequency),
        ):
            spectra[f"acc_{name}"] = Spectrum(signal, instant, minimum, velocity=False)
            spectra[f"vel_{name}"] = Spectrum(signal, instant, minimum, velocity=True)
        iso = Spectrum(self.iso, instant, settings.iso_min_frequency, velocity=True)
        return {
            **time_values(self.raw.window(instant), "raw"),
            **time_values(self.high_frequency.window(instant), "high_frequency"),
            **{f"rms_{name}": spectrum.rms() for name, spectrum in spectra.items()},
            "iso10816": iso.rms([(0, 1000)]),
            **{b["name"]: spectra[b["signal"]].band(b, self.shaft_hz) for b in settings.bands},
        }
