import errno
import os
from importlib import import_module


def test_a_loop_runs_though_the_disk_is_too_full_for_its_cache(tmp_path, monkeypatch):
    source = tmp_path / "loops.py"
    source.write_text("from rbsbm.compiling import compiled\n@compiled\ndef twice(x):\n    return 2 * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    twice, refused = import_module("loops").twice, []

    def refuse(*paths):
        refused.append(paths)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "replace", refuse)
    assert twice(21) == 42 and refused
