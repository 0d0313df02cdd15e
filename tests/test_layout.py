"""The code keeps to the layout that docs/development.md gives."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = [
    "text", "metadata", "audio", "dsp", "features", "music", "similarity", "config",
    "frame_features", "filters", "store", "playlists", "players", "indexing", "seeds", "catalogue",
    "library", "plots", "web", "cli",
]  # fmt: skip
ONLY_IN = {
    "av": "audio",
    "sqlite3": "store",
    "sqlite_utils": "store",
    "matplotlib": "plots",
    "flask": "web",
    "waitress": "web",
    "werkzeug": "web",
    "typer": "cli",
    "rich": "cli",
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "playlister").rglob("*.py")
}


def imports_of(module):
    """The modules that it imports anywhere, even in a function or only for annotations."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else node.module for name in names}
    return found


def layer_of(module):
    top, second, *_ = f"{module}.".split(".")
    return second if top == "playlister" and second in LAYERS else None


def test_every_package_is_a_layer():
    packages = (ROOT / "playlister").glob("*/__init__.py")
    single_modules = {"config", "frame_features", "filters"}
    assert {path.parent.name for path in packages} == set(LAYERS) - single_modules


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_only_up_the_layers(layer):
    below = LAYERS[LAYERS.index(layer) + 1 :]
    for module in (module for module in MODULES if layer_of(module) == layer):
        for imported in imports_of(module):
            assert ONLY_IN.get(imported.split(".")[0], layer) == layer, (module, imported)
            assert layer_of(imported) not in below, (module, imported)


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: imports_of(module) & MODULES.keys() for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)  # or CycleError names it
