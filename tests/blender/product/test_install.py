"""The three ways to install, each tried in a fresh Blender outside the checkout."""

import os
import subprocess
import sys
import tomllib
import zipfile

import bpy
import pytest
from extension import ROOT
from packaging.requirements import Requirement
from scenery import addon

TURN = """
import bpy, math
bpy.data.objects["Cube"].location = (0, 15, 0)
bpy.ops.exact_rotate.rotate(angle=math.pi)
assert bpy.data.objects["Cube"].location[:] == (0, -15, 0)
"""


def python(folder, *arguments):
    environment = {
        **os.environ,
        "BLENDER_USER_RESOURCES": str(folder),
        "PYTHONPATH": str(folder / "site"),
    }
    subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, check=True)


def test_the_zip_holds_only_what_runs_and_the_license(archive):
    names = {name for name in zipfile.ZipFile(archive).namelist() if not name.endswith("/")}
    sources = [
        path
        for part in ("core", "scene", "settings", "operators", "ui")
        for path in (ROOT / part).rglob("*.py")
    ]
    expected = {path.relative_to(ROOT).as_posix() for path in sources}
    assert names == {*expected, "__init__.py", "blender_manifest.toml", "LICENSE"}


@pytest.mark.parametrize("prefix", ["exact-rotate-main/", ""])
def test_a_source_zip(tmp_path, prefix):
    source = tmp_path / "source.zip"
    subprocess.run(
        ["git", "archive", f"--prefix={prefix}", "-o", source, "HEAD"], cwd=ROOT, check=True
    )
    options = f"filepath={str(source)!r}, repo='user_default', enable_on_install=True"
    python(tmp_path, "-c", f"import bpy; bpy.ops.extensions.package_install_files({options}){TURN}")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip(tmp_path, source):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        python(tmp_path, "-m", "pip", "wheel", "-q", "--no-deps", ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    python(tmp_path, "-m", "pip", "install", "-q", "--no-deps", "--target", "site", requirement)
    assert (tmp_path / "site" / "exact_rotate" / "py.typed").is_file()
    python(tmp_path, "-c", "import sys, exact_rotate.core; assert 'bpy' not in sys.modules")
    python(
        tmp_path,
        "-c",
        f"import exact_rotate.scene; exact_rotate.register(){TURN}exact_rotate.unregister()",
    )


def test_the_extra_for_pip_admits_every_blender_that_is_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (extra,) = project["optional-dependencies"]["bpy"]
    assert ".".join(map(str, bpy.app.version)) in Requirement(extra).specifier


def test_no_operator_has_more_than_four_ancestors_of_ours():
    for cls in addon("operators").classes:
        ours = [base for base in cls.__mro__[1:] if base.__module__.startswith("bl_ext")]
        assert len(ours) <= 4, cls
