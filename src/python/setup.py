"""Builds the tool, with the .NET runtime, into the package hpcrel_tool."""

import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parent.parent
PROJECT = REPOSITORY / "src/HpcReliability.Cli/HpcReliability.Cli.csproj"

# Symbols, XML documentation and the runtime's aids to debuggers, one of which needs LTTng.
NOT_NEEDED = ["*.pdb", "*.xml", "createdump", "*mscordaccore*", "*mscordbi*", "libcoreclrtraceptprovider.so"]


class BuildWithTool(build_py):
    def run(self) -> None:
        super().run()
        publish((HERE if self.editable_mode else Path(self.build_lib).resolve()) / "hpcrel_tool/bin")


def publish(folder: Path) -> None:
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        raise SystemExit("Building hpcrel needs the .NET 10 SDK, and dotnet is not on the PATH. A wheel needs neither.")

    shutil.rmtree(folder, ignore_errors=True)
    options = ["--output", str(folder), "-p:ForWheel=true", "-nodeReuse:false", "--verbosity=quiet"]
    if subprocess.run([dotnet, "publish", str(PROJECT), *options], cwd=REPOSITORY).returncode != 0:
        raise SystemExit("dotnet could not build hpcrel; its messages are above.")

    for file in [file for pattern in NOT_NEEDED for file in folder.glob(pattern)]:
        file.unlink()


if not PROJECT.exists():
    raise SystemExit("hpcrel builds only inside its repository, not from an sdist: use 'pip wheel src/python'.")

setup(
    long_description=(REPOSITORY / "docs/python.md").read_text("utf-8"),
    long_description_content_type="text/markdown",
    cmdclass={"build_py": BuildWithTool},
    # The wheel serves any Python, but only one platform.
    options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}},
)
