"""The default filters as a GNU Radio flow graph, with the taps of the SciPy peer."""

import itertools
import time

import numpy as np
from gnuradio import blocks, filter, gr
from scipy_peer import ANALYTIC_TAPS, DECIMATOR_TAPS, DOWN, FACTOR, UP, WIDEBAND_TAPS
from workload import RATE

LEAD = 2 * DOWN  # samples of silence before the signal


def delayed(taps, factor, earlier):
    """Leading zeros make the delay, with an `earlier` one, a whole number of outputs."""
    delay = earlier + len(taps) // 2
    return [0] * (-delay % factor) + taps.tolist(), -(-delay // factor)


def resampler_taps():
    """It gives no output until its taps are filled, so it runs ahead. Zeros make that whole."""
    for trailing, zeros in itertools.product((0, UP), range(UP)):
        taps = [0] * zeros + (UP * WIDEBAND_TAPS).tolist() + [0] * trailing
        ahead = (len(taps) - 1) // UP * UP - zeros - len(WIDEBAND_TAPS) // 2
        if ahead % DOWN == 0:
            return taps, (LEAD * UP - ahead) // DOWN


def add_channel(graph, source, make_sink):
    """Returns the sinks of raw, high frequency and envelope, each with its delay in samples."""
    taps, wideband_delay = resampler_taps()
    wideband = filter.rational_resampler_fff(UP, DOWN, taps)
    analytic = filter.fft_filter_ccc(1, ANALYTIC_TAPS.tolist())
    analytic_delay = wideband_delay + len(ANALYTIC_TAPS) // 2
    raw_taps, raw_delay = delayed(DECIMATOR_TAPS, FACTOR, wideband_delay)
    envelope_taps, envelope_delay = delayed(DECIMATOR_TAPS, FACTOR, analytic_delay)
    raw, high_frequency, envelope = make_sink(), make_sink(), make_sink()

    graph.connect(source, wideband, filter.fft_filter_fff(FACTOR, raw_taps), raw)
    graph.connect(wideband, blocks.float_to_complex(), analytic)
    graph.connect(analytic, blocks.complex_to_real(), high_frequency)
    graph.connect(
        analytic, blocks.complex_to_mag(), filter.fft_filter_fff(FACTOR, envelope_taps), envelope
    )
    return (raw, raw_delay), (high_frequency, analytic_delay), (envelope, envelope_delay)


def filter_signals(samples):
    graph = gr.top_block()
    # A second of silence pushes the last samples through.
    sources = [blocks.vector_source_f([0] * LEAD + row.tolist() + [0] * RATE) for row in samples]
    channels = [add_channel(graph, source, blocks.vector_sink_f) for source in sources]
    graph.run()
    return [np.float32([sink.data()[delay:] for sink, delay in kind]) for kind in zip(*channels)]


def filter_cost_s(samples, seconds):
    """CPU time for a second of one channel, with the samples in a loop and the outputs dropped."""
    graph = gr.top_block()
    for row in samples:
        head = blocks.head(gr.sizeof_float, seconds * RATE)
        graph.connect(blocks.vector_source_f(row[:RATE].tolist(), True), head)
        add_channel(graph, head, lambda: blocks.null_sink(gr.sizeof_float))
    start = time.process_time()
    graph.run()
    return (time.process_time() - start) / seconds / len(samples)
