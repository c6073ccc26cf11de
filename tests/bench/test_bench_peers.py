"""The benchmark compares like with like."""

import pytest
import scipy_peer
from workload import check_agreement, make_signal, write_signal


def test_the_scipy_peer_computes_our_values_and_a_wrong_one_is_noticed(tmp_path):
    path = write_signal(tmp_path)
    values = scipy_peer.evaluate(*scipy_peer.filter_signals(make_signal()))
    check_agreement(path, values, scipy_peer.CYCLES)

    values["iso10816"][-1, -1] *= 1.01
    with pytest.raises(AssertionError, match="iso10816"):
        check_agreement(path, values, scipy_peer.CYCLES)
