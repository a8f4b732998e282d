"""check_layers.py LAYERS: holds the includes of each folder to its layer, and each folder to 40 files.

LAYERS is the file that CMake writes. Each line has a folder, and then the names of the layers that it uses.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

MOST_FILES_IN_A_FOLDER = 40
SOURCE_FOLDERS = ("config", "daemon", "scheduler", "storage", "tests")
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+\.(?:h|cpp))[">]')


def allowed_folders(layers: str) -> dict[Path, set[Path]]:
    """For each layer's folder: itself, and all that it uses at first or second hand."""
    by_name: dict[str, set[Path]] = {}
    allowed = {}
    for line in layers.splitlines():
        first, *uses = line.split()
        folder = Path(first)
        # A layer can only name those before it, so there are no cycles.
        allowed[folder] = by_name[folder.name] = {folder}.union(*(by_name[name] for name in uses))
    return allowed


def include_faults(root: Path, allowed: dict[Path, set[Path]]) -> Iterator[str]:
    def layer_of(file: Path) -> Path | None:
        return next((folder for folder in file.parents if folder in allowed), None)

    for top in sorted({folder.parts[0] for folder in allowed}):
        for path in sorted(path for path in (root / top).rglob("*") if path.suffix in (".h", ".cpp")):
            file = path.relative_to(root)
            layer = layer_of(file)
            if layer is None:
                if file.name != "main.cpp":
                    yield f"{file}: it is in no layer; add its folder with batsched_layer"
                continue
            for number, line in enumerate(path.read_text().splitlines(), 1):
                if not (match := INCLUDE.match(line)):
                    continue
                if (path.parent / match[1]).is_file():
                    yield f"{file}:{number}: name {match[1]} by its path from the project's root"
                elif (root / match[1]).is_file() and layer_of(Path(match[1])) not in allowed[layer]:
                    yield f"{file}:{number}: the layer {layer} may not include {match[1]}"


def size_faults(root: Path) -> Iterator[str]:
    for top in SOURCE_FOLDERS:
        for folder in sorted((root / top).glob("**")):
            count = sum(path.is_file() for path in folder.iterdir())
            if count > MOST_FILES_IN_A_FOLDER and folder.name != "__pycache__":
                yield f"{folder.relative_to(root)}: {count} files are more than {MOST_FILES_IN_A_FOLDER}; split it"


if __name__ == "__main__":
    faults = [*include_faults(Path(), allowed_folders(Path(sys.argv[1]).read_text())), *size_faults(Path())]
    sys.exit("\n".join(faults) or None)
