import rbsbm
from ui.datasets import Loaded
from ui.fits import Curves, Request, carry_out


def test_the_curves_of_a_mixed_fit_count_the_same_steps():
    network, curves = rbsbm.planted(120, 3).network, Curves()
    carry_out(Request("mixed", {"n_communities": 3}), Loaded(network), curves, lambda progress: False, None)
    assert len(curves.nmis) == len(curves.bounds) > 1
