"""Adds the compiled kernels to a wheel, or to the checkout of an editable install, if they can be built."""

import runpy
import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools.errors import BaseError, CCompilerError

_KERNELS = "rbsbm/models/kernels"


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        sources = Path(self.root, "core", _KERNELS)
        try:
            built = runpy.run_path(str(sources / "build.py"))["compile_kernels"](Path(self.scratch.name))
        except (BaseError, CCompilerError, OSError) as error:
            self.app.display_warning(f"The kernels were not compiled, so fits will be slower: {error}")
            return
        if version == "editable":
            (sources / built.name).unlink(
                missing_ok=True
            )  # overwriting would crash a process that has it open
            shutil.copy(built, sources)
        else:
            build_data["force_include"][str(built)] = f"{_KERNELS}/{built.name}"
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
