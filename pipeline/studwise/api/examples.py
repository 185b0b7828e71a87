"""`examples`."""

from importlib.resources import files
from pathlib import Path

from studwise.errors import Place, refuse, writing_to


def examples_folder() -> Path:
    # A wheel carries them inside the package; a checkout has them at its top.
    root = Path(str(files("studwise"))) / "examples"
    return root if root.is_dir() else root.parents[2]


def copy_examples(folder: Path) -> list[Path]:
    """Copy the shipped column and study files, without replacing a file that differs."""
    root = examples_folder()
    copies = {
        folder / path.relative_to(root): path.read_bytes()
        for name in ("configs", "studies", "schemas")
        for path in sorted((root / name).rglob("*"))
        if path.is_file()
    }
    with writing_to(folder):
        for target, content in copies.items():
            if target.exists() and target.read_bytes() != content:
                fix = "choose another folder, or move the file"
                raise refuse("this file differs from the example", fix, place=Place(str(target)))
        for target, content in copies.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
    return list(copies)
