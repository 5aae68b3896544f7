import numpy as np

import rbsbm
from rbsbm.figures.communities import member_clouds


def test_each_mode_has_a_cloud_of_its_own():
    network = rbsbm.planted(60, 2, within=0.5, two_mode=True).network
    run = rbsbm.Run(network, rbsbm.RBSBM(2).fit(network))
    for mode, cloud in enumerate(member_clouds(run, 0).values()):
        shown = np.array([f'"node:{node}"' in cloud.to_json() for node in network.ids])
        np.testing.assert_array_equal(shown, (run.labels == 0) & (network.modes == mode))
        assert network.mode_names[mode] in cloud.title
