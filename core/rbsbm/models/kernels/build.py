"""Compiling the kernels. This runs at install, before the package and its dependencies can be imported."""

import hashlib
import platform
from collections.abc import Sequence
from pathlib import Path

FOLDER = Path(__file__).parent

_FLAGS = (
    "-O3",
    "-funroll-loops",
    "-fopenmp-simd",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-fvisibility=hidden",
    "-g0",
)
# Not this machine's own instructions, since a wheel or an image travels.
_VECTOR_FLAGS = ("-mavx2", "-mfma") if platform.machine().lower() in ("x86_64", "amd64") else ()


def source_digest() -> str:
    """Tells a build from one of other sources, as is left in a checkout after an update."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.[ch]")))).hexdigest()


def compile_kernels(folder: Path, flags: Sequence[str] = _VECTOR_FLAGS) -> Path:
    """Build the extension module in a folder, and return its file."""
    import numpy as np
    from setuptools import Distribution, Extension

    extension = Extension(
        "_native",
        sorted(map(str, FOLDER.glob("*.c"))),
        include_dirs=[np.get_include()],
        define_macros=[("SOURCE_DIGEST", source_digest())],
        extra_compile_args=[*_FLAGS, *flags],
    )
    command = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(folder)
    command.ensure_finalized()
    command.run()
    return Path(command.get_ext_fullpath(extension.name))
