"""A visitor's folder as the release wrote it, and the numbers that it showed. Never write them again.

Its upload is a generated list with weights, signs, kinds and dates, all of which the release merged.
"""

import json
from pathlib import Path
from zipfile import ZipFile

import numpy as np

from ui.jobs import JobQueue
from ui.store import Store
from ui.workspace import Workspace

FIXTURES = Path(__file__).parent / "version_1"


def test_the_release_s_store_opens_whole_with_the_same_numbers(tmp_path):
    store = Store(tmp_path, 2**24)
    token = store.create()
    with ZipFile(FIXTURES / "store.zip") as archive:
        archive.extractall(tmp_path / token)
    shown = json.loads((FIXTURES / "numbers.json").read_text("utf-8"))
    for _ in ("as written", "after this version has saved it"):
        workspace = Workspace(token, store, JobQueue(1), None)
        workspace.restore()
        assert workspace.fit.number == 1 and workspace.loaded(workspace.dataset).network.n_nodes == 36
        for fit, before in zip(workspace.fits.values(), shown, strict=True):
            run = workspace.run(fit)
            assert (fit.label, run.network.fingerprint) == (before["label"], before["fingerprint"])
            assert {str(community): name for community, name in run.names.items()} == before["names"]
            assert (run.model.labels_.tolist(), run.stability is not None) == (
                before["labels"],
                before["assessed"],
            )
            now = (run.memberships, run.margins, run.model.block_matrix_, run.model.weights_)
            for name, numbers in zip(("memberships", "margins", "block_matrix", "weights"), now, strict=True):
                np.testing.assert_allclose(numbers, before[name], atol=1e-5, err_msg=name)
        workspace.rename(workspace.fit, 0, "East wing")
